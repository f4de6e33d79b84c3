//! What the crate being compiled depends on: above all, the name under which it knows `edcyt`.
//!
//! An attribute macro has no `$crate`, so a renamed dependency can only be found in the manifest. A scan of its lines
//! is enough for that, and spares every normal build a TOML parser.

use std::path::PathBuf;

use proc_macro2::{Span, TokenStream};
use quote::quote;
use syn::Ident;

/// The path of the module that generated code is written against.
pub fn private() -> TokenStream {
    let folder = std::env::var_os("CARGO_MANIFEST_DIR").map(PathBuf::from).unwrap_or_default();
    let mut manifests = folder.ancestors().filter_map(|folder| std::fs::read_to_string(folder.join("Cargo.toml")).ok());
    let own = manifests.next().unwrap_or_default();
    let inherited = || manifests.find_map(|workspace| renamed(&workspace)).filter(|name| own.contains(name.as_str()));
    let name = renamed(&own).or_else(inherited).and_then(|name| syn::parse_str(&name.replace('-', "_")).ok());
    let name: Ident = name.unwrap_or_else(|| Ident::new("edcyt", Span::call_site()));
    quote!(::#name::__private)
}

/// Whether generated code can name this crate. The compiler's own arguments say so exactly, where a manifest leaves
/// features and dev-dependencies open. In an editor, the answer is no.
pub fn is_linked(name: &str) -> bool {
    let arguments: Vec<_> = std::env::args_os().collect();
    let mut externs = arguments.windows(2).filter(|pair| pair[0] == "--extern");
    externs.any(|pair| pair[1].to_string_lossy().split('=').next() == Some(name))
}

fn renamed(manifest: &str) -> Option<String> {
    let (mut table, mut inline_table) = (String::new(), String::new());
    // Every expansion comes here, and most manifests never have the name in quotes.
    if !manifest.contains("\"edcyt\"") && !manifest.contains("'edcyt'") {
        return None;
    }
    for line in manifest.lines() {
        let code = line.split('#').next().unwrap_or_default();
        let line: String = code.chars().filter(|c| !c.is_whitespace() && !"\"'".contains(*c)).collect();
        if let Some(header) = line.strip_prefix('[') {
            header.trim_end_matches(']').clone_into(&mut table);
            inline_table.clear();
        } else if let Some((key, _)) = line.split_once("={") {
            key.clone_into(&mut inline_table);
        }
        let entry = line.split(['{', ',', '}']).find_map(|entry| entry.strip_suffix("package=edcyt"));
        if let Some(dotted) = entry.filter(|_| table.contains("dependencies")) {
            let keys = [dotted.trim_end_matches('.'), &inline_table, &table];
            return keys.into_iter().find(|key| !key.is_empty())?.rsplit('.').next().map(String::from);
        }
    }
    None
}

#[cfg(test)]
mod tests {
    use super::renamed;

    #[test]
    fn it_finds_a_new_name_in_every_spelling() {
        for manifest in [
            "[dependencies]\nserde = { version = \"1\" }\ncycle = { package = \"edcyt\", version = \"0.1\" }",
            "[dependencies]\ncycle = { version = \"0.1\", features = [\"a\"],\n package = 'edcyt' }",
            "[dependencies]\nserde = { version = \"1\" }\ncycle.package = \"edcyt\"",
            "[target.'cfg(unix)'.dev-dependencies.cycle]\nversion = \"0.1\"\npackage = \"edcyt\" # why not",
        ] {
            assert_eq!(renamed(manifest).as_deref(), Some("cycle"), "{manifest}");
        }
    }

    #[test]
    fn it_is_not_misled_by_comments_and_other_packages() {
        assert_eq!(renamed("[dependencies]\n# a = { package = \"edcyt\" }\nb = { package = \"edcyt-x\" }"), None);
    }
}
