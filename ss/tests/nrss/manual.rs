//! The manual against the product.

use std::fs;
use std::path::PathBuf;

use serde_json::Value;

use crate::harness::Bench;

/// Each page with its text.
fn pages() -> Vec<(PathBuf, String)> {
    let root = nrss_test_support::workspace_root();
    let docs = fs::read_dir(root.join("docs")).unwrap().map(|entry| entry.unwrap().path());
    let all = docs.filter(|path| path.extension().unwrap() == "md").chain([root.join("README.md")]);
    all.map(|path| (path.clone(), fs::read_to_string(path).unwrap())).collect()
}

fn keys(value: &Value, path: &str, all: &mut Vec<(String, String)>) {
    for (key, member) in value.as_object().into_iter().flatten() {
        all.push((key.clone(), format!("{path}{key}")));
        keys(member, &format!("{path}{key}."), all);
    }
}

#[test]
fn it_has_every_key_of_a_profile_and_a_ue_file() {
    let text: String = pages().into_iter().map(|(_, text)| text).collect();
    let in_code = text.split("```").flat_map(|part| part.split('`').skip(1).step_by(2));
    let words: Vec<&str> =
        in_code.flat_map(|code| code.split(|it: char| " .[]=,".contains(it))).collect();
    let mut all = Vec::new();
    for ue in ["reference", "quectel", "android", "srsue"] {
        let settings = Bench::new().nrss(&format!("check --ue {ue} --json")).json();
        keys(&settings["profile"], "", &mut all);
        keys(&settings["ue"], "", &mut all);
    }
    assert!(all.len() > 400, "{}", all.len());
    all.retain(|(key, _)| !words.contains(&key.as_str()));
    all.sort();
    all.dedup();
    assert_eq!(all.into_iter().map(|(_, path)| path).collect::<Vec<_>>(), [""; 0]);
}

#[test]
fn its_commands_have_the_options_that_they_name() {
    let (bench, mut count) = (Bench::new(), 0);
    for (path, text) in pages() {
        let fenced = text.split("```").skip(1).step_by(2).flat_map(str::lines);
        let inline = text.split("```").step_by(2).flat_map(|it| it.split('`').skip(1).step_by(2));
        for line in fenced.chain(inline) {
            let Some(command) = line.trim_start_matches("$ ").strip_prefix("nrss ") else {
                continue;
            };
            let words = command.split_whitespace().take_while(|it| !["|", "#", ">"].contains(it));
            let words: Vec<_> = words.collect();
            let depth = if words[0] == "phy" { words.len().min(2) } else { 1 };
            let help = bench.nrss(&format!("{} --help", words[..depth].join(" ")));
            assert_eq!(help.status, 0, "{}: {line}", path.display());
            // The options behind a verb of `ctl` are parameters of the API.
            let own = words.iter().take(if words[0] == "ctl" { 2 } else { usize::MAX });
            for option in own.filter(|word| word.starts_with("--")) {
                let is_known = help.stdout.split([' ', '\n', ',', '.']).any(|it| it == *option);
                assert!(is_known, "{}: {option} in {line}", path.display());
            }
            count += 1;
        }
    }
    assert!(count > 100, "{count}");
}

#[test]
fn the_commands_that_need_no_bench_run_as_they_are_printed() {
    let bench = Bench::new();
    let (_, page) = pages().into_iter().find(|(path, _)| path.ends_with("campaigns.md")).unwrap();
    let shell =
        page.split("```sh\n").skip(1).flat_map(|it| it.split("```").next().unwrap().lines());
    for line in shell.map(|line| line.split('#').next().unwrap().trim()) {
        bench.nrss(line.strip_prefix("nrss ").unwrap()).ends_with(0);
    }
    assert!(bench.path("both/report.html").exists());
}

#[test]
fn its_links_lead_somewhere_and_the_readme_lists_every_page() {
    let anchor = |heading: &str| {
        let kept = heading.trim_start_matches('#').trim().to_lowercase().replace(' ', "-");
        kept.replace(|it: char| !it.is_alphanumeric() && !"-_".contains(it), "")
    };
    let pages = pages();
    let (_, readme) = pages.last().unwrap();
    for (path, text) in &pages {
        let name = path.file_name().unwrap().to_str().unwrap();
        assert!(name == "README.md" || readme.contains(&format!("(docs/{name}")), "{name}");
        let links = text.split("](").skip(1).filter_map(|rest| rest.split(')').next());
        for link in links.filter(|link| !link.contains("://")) {
            let (file, wanted) = link.split_once('#').unwrap_or((link, ""));
            let target = if file.is_empty() { path.clone() } else { path.with_file_name(file) };
            assert!(target.exists(), "{name}: {link}");
            let has_anchor = |page: String| {
                page.lines().any(|line| line.starts_with('#') && anchor(line) == wanted)
            };
            assert!(
                wanted.is_empty() || has_anchor(fs::read_to_string(target).unwrap()),
                "{name}: {link}"
            );
        }
    }
}
