use crate::support::{ORDERS, Scratch, assert_has, samples};

fn plan(sheet: impl AsRef<[u8]>) -> String {
    let folder = Scratch::with(&[]);
    folder.write("m.csv", sheet);
    folder.run("plan m.csv --level NRI").success()
}

#[track_caller]
fn assert_refused(sheet: &str, parts: &[&str]) {
    assert_has(&Scratch::with(&[("m.csv", sheet)]).run("plan m.csv").refusal(), parts);
}

fn delimited(delimiter: u8) -> String {
    let mut writer = csv::WriterBuilder::new().delimiter(delimiter).from_writer(Vec::new());
    let rows = csv::ReaderBuilder::new().has_headers(false).from_reader(ORDERS.as_bytes()).into_records();
    rows.for_each(|row| writer.write_record(&row.unwrap()).unwrap());
    String::from_utf8(writer.into_inner().unwrap()).unwrap()
}

fn each_line(change: impl Fn(usize, &str) -> String) -> String {
    ORDERS.lines().enumerate().map(|(number, line)| change(number, line) + "\n").collect()
}

#[test]
fn every_encoding_gives_the_same_plan() {
    let sheet = ORDERS.replace("register", "s’inscrire à").replace('\n', "\r\n");
    let utf16 = format!("\u{feff}{sheet}").encode_utf16().flat_map(u16::to_le_bytes).collect();
    let windows = sheet.chars().map(|letter| if letter == '’' { 0x92 } else { letter as u8 }).collect();
    for bytes in [format!("\u{feff}{sheet}").into_bytes(), utf16, windows] {
        assert_eq!(plan(bytes), plan(&sheet));
    }
}

#[test]
fn every_layout_gives_the_same_plan() {
    let sheets = [
        delimited(b';'),
        delimited(b'\t'),
        format!("sep=;\n{}", delimited(b';')),
        ORDERS.replace('"', ""),
        ORDERS.replace(',', " , ").replace('\n', "\n\n,,\n"),
        ORDERS.replace(",,", ",-,").replacen("Function", "", 1),
        format!("CRUD matrix of the shop,,\nVersion,1.2\n\n{ORDERS}\nLegend\nC,Create\nB,Best read\n"),
        ORDERS.replace("place", "Orders,,\nFunction,Customer,Order\n# draft,X,X\nplace"),
        each_line(|_, line| format!(",{line},,")),
        each_line(|number, line| format!("F-{number},{line}")),
        each_line(|_, line| line.split_once(',').map(|(name, cells)| format!("{cells},{name}")).unwrap()),
        ORDERS.lines().take(1).chain(ORDERS.lines().rev()).collect::<Vec<_>>().join("\n"),
        each_line(|number, line| format!("{},{line}", if number == 0 { "No.".to_owned() } else { number.to_string() })),
        each_line(|number, line| format!("{line},{}", if number == 0 { "Notes,#Owner" } else { "ask sales,CD" })),
        ORDERS.replace("U(status = paid) when", "update (Status = paid); WHEN"),
        ORDERS.replace("I(Order)", "i(ORDER)").replace("status = open |", "STATUS = Open |"),
    ];
    for sheet in sheets {
        assert_eq!(plan(&sheet), plan(ORDERS), "{sheet}");
    }
}

#[test]
fn a_spreadsheet_and_a_matrix_file_that_say_the_same_are_the_same() {
    let sheet = "Function,\"Tag(id, name, hits)\",Comment\nadd,C(hits = 0),\nedit,ru(name),I\nshow,B,CRD";
    let file = "
        entity.Tag.attributes = ['id', 'name', 'hits']
        entity.Comment.attributes = []
        [function]
        add.Tag = { create = ['name', 'hits'], sets.hits = 0 }
        edit.Tag = { read = true, update = ['name'] }
        edit.Comment.influenced_by = ['Tag']
        show.Tag = { read = true, best = true }
        show.Comment = { create = true, read = true, delete = true }";
    let folder = Scratch::with(&[("m.csv", sheet), ("m.toml", file)]);
    assert_eq!(folder.run("diff m.csv m.toml").success(), "The matrices are the same.\n");
}

#[test]
fn a_file_without_a_telling_name_is_known_by_its_content() {
    let folder = samples();
    for name in ["orders.csv", "library.toml"] {
        std::fs::copy(folder.path(name), folder.path("matrix")).unwrap();
        assert_eq!(folder.run(&format!("diff matrix {name}")).success(), "The matrices are the same.\n");
    }
}

#[test]
fn a_mistake_gets_its_line_its_cause_and_a_remedy() {
    assert_refused(
        &ORDERS.replace("R(name)", "Raed"),
        &["m.csv:5: `Raed` is not an operation, in the column `Customer`", "`read`?"],
    );
    assert_refused(&ORDERS.replace("pay,I(Order)", "pay,I(Ordr)"), &["m.csv:9:", "did you mean `Order`?"]);
    assert_refused("F,\"E(name, email)\"\n\nf,U(emial)", &["m.csv:3: unknown attribute `emial`", "`email`?"]);
    assert_refused("F,E\nf,C\n,U", &["m.csv:3: `U` belongs to no function"]);
    assert_refused("F,E\nf,C,U", &["m.csv:2: `U` belongs to no entity, in column 3"]);
    assert_refused("F,E\nf,C\nf,U", &["m.csv:3: `f` has two cells for `E`"]);
    assert_refused("F,E\nf,C\n\"g,U\nh,D", &["m.csv:3: a quotation mark is never closed"]);
    assert_refused("f,C\ng,U", &["m.csv:1: no row above this one names the entities"]);
    assert_refused("", &["there is no matrix in this file"]);
    assert_refused("F,E\nf,", &["no cell holds an operation"]);
    assert_has(&samples().run("plan m.xlsx").refusal(), &["save the sheet as CSV"]);
}

#[test]
fn entities_may_be_called_like_operations_or_like_the_corner() {
    assert_has(&plan("Function,B,C\nadd,C,\nmake,,C"), &["Create B 1.", "Create C 1."]);
    assert_has(&plan("Task,Function\nadd,C\nshow,R"), &["Create Function 1."]);
}

#[test]
fn a_mistake_in_the_first_row_does_not_make_that_row_the_header() {
    assert_refused("Task,Order\nplace,X\npay,U", &["m.csv:2: `X` is not an operation"]);
}
