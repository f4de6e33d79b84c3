//! The test basis: a system's CRUD matrix, as a designer would write it. A workflow is a singleton with one attribute.

use crate::system::{Edges, Function, Operation, System};

pub fn matrix_file(system: &System) -> String {
    let mut text = String::new();
    for (index, entity) in system.entities.iter().enumerate() {
        let attributes = names(&Vec::from_iter(0..entity.attributes));
        text += &format!("entity.E{index}.attributes = ['id', 'state', {attributes}]\n");
    }
    for (index, &states) in system.workflows.iter().enumerate() {
        text +=
            &format!("entity.W{index} = {{ singleton = true, attributes = ['state'], attribute.state.initial = 0 }}\n");
        for from in 0..states {
            let edges = edges(&Edges { from: vec![from], to: Some((from + 1) % states) });
            text += &format!("function.next{index}_{from}.W{index} = {{ update = true{edges} }}\n");
        }
    }
    text + &system.functions.iter().enumerate().map(|(index, function)| cells(index, function)).collect::<String>()
}

fn cells(index: usize, function: &Function) -> String {
    let (entity, attributes) = (function.entity, names(&function.attributes));
    let operation = match function.operation {
        Operation::Create => "create = true".to_owned(),
        Operation::Read => format!("read = ['id', 'state', {attributes}]"),
        Operation::Update => format!("update = [{attributes}]"),
        Operation::Delete => "delete = true".to_owned(),
    };
    let mut text = format!("function.f{index}.E{entity} = {{ {operation}{} }}\n", edges(&function.lifecycle));
    let influenced = format!("influenced_by = 'E{entity}'");
    if let Some((workflow, step)) = &function.workflow {
        let keys =
            if step.to.is_some() { format!("{influenced}{}", edges(step)) } else { edges(step).replacen(", ", "", 1) };
        text += &format!("function.f{index}.W{workflow} = {{ {keys} }}\n");
    }
    if let Some(influence) = &function.influence {
        let (writes, sets) = (names(&[influence.attribute]), edges(&Edges { from: Vec::new(), to: influence.state }));
        text += &format!("function.f{index}.E{} = {{ {influenced}, writes = [{writes}]{sets} }}\n", influence.entity);
    }
    text
}

fn edges(Edges { from, to }: &Edges) -> String {
    let when = if from.is_empty() { String::new() } else { format!(", when.state = {from:?}") };
    when + &to.map_or(String::new(), |to| format!(", sets.state = {to}"))
}

fn names(attributes: &[usize]) -> String {
    attributes.iter().map(|attribute| format!("'a{attribute}'")).collect::<Vec<_>>().join(", ")
}
