//! From the name of a table to the name of its entity.

use edcyt_runtime::value::same_name;
use heck::{ToSnakeCase, ToUpperCamelCase};

/// Plural endings with their singulars, the most specific first.
const ENDINGS: [(&str, &str); 24] = [
    ("people", "person"),
    ("children", "child"),
    ("women", "woman"),
    ("series", "series"),
    ("species", "species"),
    ("news", "news"),
    ("movies", "movie"),
    ("cookies", "cookie"),
    ("caches", "cache"),
    ("quizzes", "quiz"),
    ("shelves", "shelf"),
    ("analyses", "analysis"),
    ("statuses", "status"),
    ("aliases", "alias"),
    ("indices", "index"),
    ("sses", "ss"),
    ("ches", "ch"),
    ("shes", "sh"),
    ("xes", "x"),
    ("ies", "y"),
    ("status", "status"),
    ("ss", "ss"),
    ("sis", "sis"),
    ("s", ""),
];

/// Knows the entities of tables: those that were stated, those of a matrix, and else a guess from the table's name.
#[derive(Default)]
pub struct Naming {
    /// Tables with their entities. The first match counts.
    pub stated: Vec<(String, String)>,
    pub entities: Vec<String>,
}

impl Naming {
    pub fn entity(&self, table: &str) -> String {
        if let Some((_, entity)) = self.stated.iter().find(|(stated, _)| same_name(stated, table)) {
            return entity.clone();
        }
        let table = table.to_snake_case();
        let singulars = ENDINGS.iter().filter_map(|(many, one)| Some(format!("{}{one}", table.strip_suffix(many)?)));
        let guess = singulars.clone().find(|singular| !singular.is_empty()).unwrap_or_else(|| table.clone());
        let mut spellings =
            [table.clone()].into_iter().chain(singulars).chain(table.strip_suffix("es").map(str::to_owned));
        let known = spellings
            .find_map(|spelling| self.entities.iter().find(|entity| same_name(&entity.to_snake_case(), &spelling)));
        known.cloned().unwrap_or_else(|| guess.to_upper_camel_case())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn an_entity_is_the_singular_of_its_table() {
        let tables = ["order_lines", "categories", "addresses", "people", "ticket_status", "USERS", "BlogPosts", "s"];
        let entities = ["OrderLine", "Category", "Address", "Person", "TicketStatus", "User", "BlogPost", "S"];
        assert_eq!(tables.map(|table| Naming::default().entity(table)), entities);
    }

    #[test]
    fn a_known_entity_is_preferred_to_a_guess_and_a_stated_one_to_both() {
        let naming = Naming {
            stated: vec![("orders".into(), "Purchase".into())],
            entities: ["Order", "Settings", "Bus", "Pie", "Order line"].map(String::from).into(),
        };
        let found = ["orders", "settings", "buses", "pies", "order_lines"].map(|table| naming.entity(table));
        assert_eq!(found, ["Purchase", "Settings", "Bus", "Pie", "Order line"]);
    }
}
