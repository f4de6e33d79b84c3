//! Loading and merging folders.

use super::*;
use crate::report::folder::launch;

#[test]
fn a_folder_that_is_loaded_after_a_rebuild_says_so_unless_it_has_moved() {
    let (root, shop) = (tempdir().unwrap(), shop());
    let [binary, out, moved] = ["tests", "out", "moved"].map(|name| root.path().join(name));
    fs::write(&binary, "first").unwrap();
    let mut run = folder(&out, &shop, &launch::build(&binary).unwrap(), "run");
    run.launch.binary = binary.display().to_string();
    ["Customer", "Order"].iter().for_each(|name| pass(&run, name));
    assert_eq!(loaded(&[&out])["targets"][0]["outcome"], "passed");

    fs::write(&binary, "second").unwrap();
    let target = &loaded(&[&out])["targets"][0];
    assert_eq!([&target["outcome"], &target["summary"]], ["incomplete", "All 4 cases passed, in an older build"]);
    fs::rename(&out, &moved).unwrap();
    assert_eq!(loaded(&[&moved])["targets"][0]["outcome"], "passed");
}

#[test]
fn partitions_merge_in_any_order_and_a_pass_hides_no_failure() {
    let (shop, outs) = (shop(), [(); 2].map(|()| tempdir().unwrap()));
    let [a, b] = [outs[0].path(), outs[1].path()];
    ["Customer", "Order"].iter().for_each(|name| pass(&folder(a, &shop, "here", "a"), name));
    folder(b, &shop, "there", "b").finish(&failed(&shop, "Customer", lost_email())).unwrap();
    assert_eq!(standings(&loaded(&[a, b])), ["failed", "passed"]);
    assert_eq!(loaded(&[a, b]), loaded(&[b, a]));
}

#[test]
fn folders_of_one_target_that_disagree_are_not_merged() {
    let (shop, chain, outs) = (shop(), chain(2), [(); 3].map(|()| tempdir().unwrap()));
    let [a, b, c] = [0, 1, 2].map(|position| outs[position].path());
    pass(&folder(a, &shop, "build", "a"), "Customer");
    folder(b, &shop, "build", "b").finish(&Outcome { seed: 7, ..passed(&shop, "Order") }).unwrap();
    pass(&folder(c, &chain, "build", "c"), "E000");
    let error = |paths: &[&Path]| Report::load(paths).err().unwrap().to_string();
    assert!(error(&[a, b]).contains("one has the seed 0 and the other 7"));
    assert!(error(&[a, c]).contains("their matrices differ"));
    assert!(error(&[&a.join("parts")]).contains("not a report folder"));
}

#[test]
fn damaged_parts_are_an_error_to_load_and_the_next_run_recovers() {
    let shop = shop();
    for (damaged, from, to) in
        [("run.json", "{", ""), ("matrix.json", "{", ""), ("matrix.json", "\"home\":1", "\"home\":9")]
    {
        let out = tempdir().unwrap();
        let first = folder(out.path(), &shop, "build", "first");
        pass(&first, "Customer");
        let path = first.parts.0.join(damaged);
        fs::write(&path, fs::read_to_string(&path).unwrap().replace(from, to)).unwrap();
        let error = Report::load(&[out.path()]).err().unwrap().to_string();
        assert!(error.contains(damaged) && error.ends_with("help: run the tests again"), "{error}");

        pass(&folder(out.path(), &shop, "build", "second"), "Order");
        assert_eq!(standings(&loaded(&[out.path()]))[1], "passed");
    }
}
