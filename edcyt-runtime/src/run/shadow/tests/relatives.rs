use super::Sheet;
use crate::matrix::Hop;
use crate::run::shadow::Shadow;

const NOTES: &str = "
    entity.Project.attributes = ['id']
    [entity.Task]
    attributes = ['id', 'project']
    attribute.project = { references = 'Project', optional = true, on_delete = 'keep' }
    [entity.Detail]
    attributes = ['task']
    key = ['task']
    attribute.task.references = 'Task'
    [entity.Note]
    attributes = ['id', 'task', 'project', 'same_task', 'detail', 'detail_task']
    attribute.task = { references = 'Task', optional = true }
    attribute.project = { references = 'Project', copy = 'Task.project', via = ['up Note.task'] }
    attribute.same_task = { references = 'Task', copy = 'Task.id', via = ['up Note.task'] }
    attribute.detail.references = 'Detail'
    attribute.detail_task = { references = 'Task', copy = 'Detail.task', via = ['up Note.detail'] }";

impl Sheet {
    /// The objects that these hops lead to, with `…` if there may be others.
    fn reach(&self, start: &str, route: &[Hop]) -> String {
        let reach = self.shadow.follow(self.id(start), route);
        self.names(reach.objects) + if reach.is_complete { "" } else { "…" }
    }

    fn up(&self, cell: &str) -> String {
        self.reach(cell.split_once('.').unwrap().0, &[Hop::Up(self.cell(cell).1)])
    }
}

#[test]
fn going_up_may_reach_a_deleted_parent_and_is_incomplete_at_a_foreign_or_an_unseen_one() {
    let mut sheet = Sheet::new(NOTES);
    sheet.write("Project1; Task1 project=Project1; Task2 project=none; Task3 project=99; Task4");
    sheet.delete("Project1");
    assert_eq!([1, 2, 3, 4].map(|task| sheet.up(&format!("Task{task}.project"))), ["Project1", "", "…", "…"]);
}

#[test]
fn going_down_finds_the_living_children_and_a_route_reaches_each_object_once() {
    let mut sheet = Sheet::new(NOTES);
    sheet.write("Project1; Project2; Task1 project=Project1; Task2 project=Project1; Task3 project=Project2");
    sheet.write("Task4 project=Project1; Task5 project=none");
    sheet.delete("Task4");
    let (task, project) = sheet.cell("Task1.project");
    assert_eq!(sheet.reach("Project1", &[Hop::Down(project)]), "Task1 Task2");
    assert_eq!(sheet.reach("Project1", &[Hop::Down(project), Hop::Up(project)]), "Project1");
    assert_eq!(sheet.reach("Task1", &[Hop::Every(task.entity)]), "Task2 Task3 Task5");
    sheet.write("Task6");
    assert_eq!(sheet.reach("Project2", &[Hop::Down(project)]), "Task3…");
}

#[test]
fn a_copied_reference_leads_where_its_source_does_or_to_the_source_if_that_is_its_own_key() {
    let mut sheet = Sheet::new(NOTES);
    sheet.write("Project1; Task1 project=Project1; Detail1 task=Task1; Note1 task=Task1 detail=Detail1");
    sheet.write("Note2 task=none; Note3");
    let cells = ["Note1.project", "Note1.same_task", "Note1.detail_task", "Note2.project", "Note3.project"];
    assert_eq!(cells.map(|cell| sheet.up(cell)), ["Project1", "Task1", "Task1", "", "…"]);
}

#[test]
fn a_deleted_objects_copied_reference_no_longer_follows_its_source() {
    let mut sheet = Sheet::new(NOTES);
    sheet.write("Project1 id=1; Project2 id=2; Task1 project=Project1; Note1 task=Task1");
    sheet.delete("Note1");
    sheet.write("Task1 project=Project2");
    assert_eq!(sheet.up("Note1.project"), "Project1");
}

#[test]
fn each_ancestor_is_listed_once_however_many_ways_lead_to_it() {
    let mut sheet = Sheet::new(NOTES);
    sheet.write("Project1; Project2; Task1 project=Project1; Note1 task=Task1");
    let mut ancestors = sheet.says(Shadow::ancestors, "Note1");
    ancestors.sort();
    assert_eq!(sheet.names(ancestors), "Project1 Task1");
}
