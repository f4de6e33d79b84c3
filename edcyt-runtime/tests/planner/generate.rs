//! Random matrix files.

use fastrand::Rng;

#[derive(Clone, Copy, PartialEq)]
pub enum Shape {
    /// A lifecycle under at most one parent, beside a singleton: small enough to explore in full.
    Lifecycle,
    /// Several related entities, with everything that a matrix can say.
    Application,
}

struct Generator {
    random: Rng,
    rich: bool,
    singleton: bool,
    /// For each entity, its parents with whether each is optional.
    parents: Vec<Vec<(usize, bool)>>,
    /// For each entity, the children that it counts.
    counts: Vec<Vec<usize>>,
    states: usize,
    text: String,
}

pub fn matrix(shape: Shape, seed: u64) -> String {
    let (mut random, rich) = (Rng::with_seed(seed), shape == Shape::Application);
    let entities = random.usize(1..=if rich { 3 } else { 2 });
    let (singleton, states) = (random.u8(..3) == 0, random.usize(2..=if rich { 3 } else { 5 }));
    let (parents, counts) = (vec![Vec::new(); entities], vec![Vec::new(); entities]);
    let mut generator = Generator { random, rich, singleton, parents, counts, states, text: String::new() };
    (0..entities).for_each(|entity| generator.relate(entity));
    (0..entities).for_each(|entity| generator.entity(entity));
    if singleton {
        generator.text += "[entity.S]\nsingleton = true\nattributes = ['open']\nattribute.open.initial = false\n";
    }
    generator.text += "[function]\n";
    for entity in 0..entities {
        generator.creates(entity);
        generator.updates(entity);
        generator.deletes(entity);
        generator.reads(entity);
    }
    if singleton {
        generator.text += "open.S = { update = ['open'], sets.open = true }\nsettings.S.read = true\n";
        generator.sometimes(2, "close.S = { update = ['open'], when.open = true, sets.open = false }\n");
    }
    generator.text
}

impl Generator {
    fn one_in(&mut self, odds: u8) -> bool {
        self.random.u8(..odds) == 0
    }

    fn richly(&mut self, odds: u8) -> bool {
        self.rich && self.one_in(odds)
    }

    fn sometimes(&mut self, odds: u8, text: &str) {
        if self.one_in(odds) {
            self.text += text;
        }
    }

    fn state(&mut self) -> String {
        format!("'s{}'", self.random.usize(..self.states))
    }

    fn some_states(&mut self) -> String {
        if self.one_in(3) { format!("[{}, {}]", self.state(), self.state()) } else { self.state() }
    }

    fn parent(&mut self, entity: usize) -> Option<usize> {
        let others: Vec<_> = self.parents[entity].iter().map(|one| one.0).filter(|one| *one != entity).collect();
        self.random.choice(others)
    }

    fn relate(&mut self, entity: usize) {
        for parent in 0..entity {
            if !self.rich || !self.one_in(3) {
                let optional = self.richly(3);
                self.parents[entity].push((parent, optional));
                if self.richly(2) {
                    self.counts[parent].push(entity);
                }
            }
        }
        if self.richly(6) {
            self.parents[entity].push((entity, true));
        }
    }

    fn entity(&mut self, entity: usize) {
        let mut names: Vec<_> = ["id", "state", "flag", "a", "b"].map(str::to_owned).into();
        let mut details = String::new();
        for (parent, optional) in self.parents[entity].clone() {
            let rules = [", on_delete = 'cascade'", "", ", on_delete = 'restrict'", ", on_delete = 'keep'"];
            let rule = if self.rich { rules[self.random.usize(..rules.len())] } else { rules[0] };
            let rule = if optional && self.one_in(2) { ", on_delete = 'set_null'" } else { rule };
            names.push(format!("p{parent}"));
            details += &format!("attribute.p{parent} = {{ references = 'E{parent}', optional = {optional}{rule} }}\n");
        }
        for child in self.counts[entity].clone() {
            let only = if self.one_in(2) { format!(", only.state = {}", self.state()) } else { String::new() };
            names.push(format!("n{child}"));
            details += &format!("attribute.n{child} = {{ count = 'E{child}'{only} }}\n");
        }
        if self.richly(2) {
            let scope = self.parent(entity).filter(|_| self.one_in(2));
            let scope = scope.map_or("true".to_owned(), |parent| format!("['p{parent}']"));
            let (reserved, optional) = (self.one_in(3), self.one_in(3));
            details += &format!("attribute.a = {{ unique = {scope}, reserved = {reserved}, optional = {optional} }}\n");
        }
        self.text += &format!("[entity.E{entity}]\nattributes = {names:?}\n{details}");
    }

    /// Writes a function's cell, with guards on the object and in the cells of its parent and the singleton.
    fn function(&mut self, name: &str, entity: usize, cell: &str, own_guard: bool) {
        let (name, mut guards) = (format!("e{entity}_{name}"), String::new());
        let (kind, changes) = (if self.one_in(6) { "assume" } else { "when" }, !cell.starts_with("read"));
        if own_guard {
            guards += &format!(", {kind}.state = {}", self.some_states());
            if self.one_in(6) {
                guards += &format!(", {kind}.flag = {}", self.random.bool());
            }
            if let Some(child) = self.counts[entity].first().copied().filter(|_| self.one_in(5)) {
                guards += &format!(", {kind}.n{child} = {}", self.random.u8(..3));
            }
        }
        self.text += &format!("{name}.E{entity} = {{ {cell}{guards} }}\n");
        if let Some(parent) = self.parent(entity) {
            let state = self.some_states();
            if self.one_in(5) {
                self.text += &format!("{name}.E{parent}.when.state = {state}\n");
            } else if changes && self.richly(8) {
                let sets = self.state();
                self.text += &format!("{name}.E{parent} = {{ influenced_by = 'E{entity}', sets.state = {sets} }}\n");
            }
        }
        if self.singleton && self.one_in(6) {
            self.text += &format!("{name}.S.when.open = {}\n", self.random.bool());
        }
    }

    fn state_input(&mut self) -> String {
        format!("input.state.options = {:?}", Vec::from_iter((0..self.states).map(|state| format!("s{state}"))))
    }

    fn creates(&mut self, entity: usize) {
        for number in 0..if self.one_in(3) { 2 } else { 1 } {
            let mut written = vec!["a".to_owned(), "b".to_owned(), "state".to_owned()];
            for (parent, optional) in self.parents[entity].clone() {
                written.extend((!optional || !self.one_in(3)).then(|| format!("p{parent}")));
            }
            let start = if number == 0 { "'s0'".to_owned() } else { self.state() };
            let state = if self.one_in(6) { self.state_input() } else { format!("sets.state = {start}") };
            self.function(
                &format!("c{number}"),
                entity,
                &format!("create = {written:?}, sets.flag = false, {state}"),
                false,
            );
        }
    }

    fn updates(&mut self, entity: usize) {
        for number in 0..self.random.usize(1..=if self.rich { 4 } else { 6 }) {
            let (cell, guarded) = match self.random.u8(..12) {
                0 => ("update = ['a']".to_owned(), self.one_in(2)),
                1 => ("update = ['a', 'b'], input.a.omittable = true, input.b.omittable = true".to_owned(), false),
                2 => ("update = ['flag'], maps.flag = [[false, true], [true, false]]".to_owned(), self.one_in(2)),
                3 => ("update = ['flag'], sets.flag = true".to_owned(), self.one_in(2)),
                4 => (format!("update = ['state', 'b'], {}", self.state_input()), self.one_in(2)),
                _ => (format!("update = ['state'], sets.state = {}", self.state()), !self.one_in(5)),
            };
            self.function(&format!("u{number}"), entity, &cell, guarded);
        }
        for (parent, _) in self.parents[entity].clone() {
            if self.richly(2) {
                let guarded = self.one_in(3);
                self.function(&format!("move{parent}"), entity, &format!("update = ['p{parent}']"), guarded);
            }
        }
        if self.richly(8) {
            self.text += &format!("e{entity}_swap.E{entity} = {{ update = ['b'], also = [{{ update = ['b'] }}] }}\n");
        }
    }

    fn deletes(&mut self, entity: usize) {
        for number in 0..[0, 1, 1, 1, 2][self.random.usize(..5)] {
            let guarded = self.one_in(2);
            self.function(&format!("d{number}"), entity, "delete = true", guarded);
        }
    }

    fn reads(&mut self, entity: usize) {
        let count = self.random.usize(1..=5);
        let best = self.random.usize(..count * 2);
        for number in 0..count {
            let mut shows = vec!["id"];
            shows.extend(["state", "flag", "a", "b"].into_iter().filter(|_| self.random.bool()));
            let filter = match (self.random.u8(..8), self.parent(entity)) {
                (0 | 1, _) => ", by = []".to_owned(),
                (2, _) => ", by = ['a']".to_owned(),
                (3, _) => format!(", by = [], only.state = {}", self.some_states()),
                (4, Some(parent)) => format!(", by = ['p{parent}']"),
                _ => String::new(),
            };
            let cell = format!("read = {shows:?}, best = {}{filter}", number == best);
            if self.one_in(3) {
                self.function(&format!("r{number}"), entity, &cell, true);
            } else {
                self.text += &format!("e{entity}_r{number}.E{entity} = {{ {cell} }}\n");
            }
        }
    }
}
