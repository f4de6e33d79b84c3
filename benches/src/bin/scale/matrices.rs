//! Matrix files of a given size.

fn repeated(count: usize, lines: impl Fn(usize) -> String) -> String {
    (0..count).map(lines).collect()
}

/// Ten functions: a lifecycle of three states, a unique name, two further updates and three reads.
fn entity(n: usize, parent: Option<usize>, child: Option<usize>) -> String {
    let mut text = format!(
        "entity.E{n}.attributes = ['id', 'parent', 'name', 'note', 'state', 'children']
         entity.E{n}.attribute.name.unique = true
         function.add{n}.E{n} = {{ create = ['parent', 'name', 'note'], sets.state = 'draft' }}
         function.rename{n}.E{n}.update = ['name']
         function.annotate{n}.E{n}.update = ['note']
         function.publish{n}.E{n} = {{ update = ['state'], when.state = 'draft', sets.state = 'live' }}
         function.withdraw{n}.E{n} = {{ update = ['state'], when.state = 'live', sets.state = 'draft' }}
         function.archive{n}.E{n} = {{ update = ['state'], when.state = 'live', sets.state = 'archived' }}
         function.get{n}.E{n}.read = true
         function.find{n}.E{n} = {{ read = ['id', 'name'], by = ['name'] }}
         function.list{n}.E{n} = {{ read = ['id', 'name', 'state'], by = ['parent'] }}
         function.remove{n}.E{n}.delete = true\n"
    );
    if let Some(parent) = parent {
        text += &format!(
            "entity.E{n}.attribute.parent = {{ references = 'E{parent}', on_delete = 'cascade' }}
             function.annotate{n}.E{parent}.when.state = ['draft', 'live']\n"
        );
    }
    text + &child.map_or(String::new(), |child| format!("entity.E{n}.attribute.children.count = 'E{child}'\n"))
}

/// Modules of ten entities, each a binary tree of references. A parent counts its first kind of child.
pub fn modules(entities: usize) -> String {
    repeated(entities, |n| {
        let (root, position) = (n - n % 10, n % 10);
        let child = Some(root + position * 2 + 1).filter(|child| *child < entities.min(root + 10));
        entity(n, position.checked_sub(1).map(|before| root + before / 2), child)
    })
}

/// Every other entity refers to the first, as they do to a tenant.
pub fn star(entities: usize) -> String {
    repeated(entities, |n| entity(n, (n > 0).then_some(0), None))
}

/// One entity with this many updates and reads. Every other update is a step in a ring of states, if it has one.
pub fn wide(functions: usize, has_lifecycle: bool) -> String {
    let attributes = repeated(functions, |n| format!("'a{n}', "));
    let updates = repeated(functions, |n| match n % 2 {
        0 if has_lifecycle => {
            format!("u{n}.E = {{ update = ['a{n}'], when.state = {n}, sets.state = {} }}\n", (n + 2) % functions)
        }
        _ => format!("u{n}.E.update = ['a{n}']\n"),
    });
    let reads = repeated(functions, |n| format!("r{n}.E.read = ['id', 'state', 'a{n}', 'a{}']\n", (n + 1) % functions));
    format!(
        "entity.E.attributes = [{attributes}'id', 'state']
         [function]
         add.E = {{ create = true, sets.state = 0 }}
         remove.E.delete = true
         {updates}{reads}"
    )
}
