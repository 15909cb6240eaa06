//! The HTML of the report. All text passes through here, and is escaped on its way.

use crate::io::markup::{Text, put};

const STYLE: &str = include_str!("style.css");

/// The content security policy, which makes the browser refuse to run a script or to fetch
/// anything.
const POLICY: &str = "default-src 'none'; img-src data:; style-src 'unsafe-inline'";

/// The header and the footer of the page.
pub struct Heading {
    pub name: String,
    pub description: String,
    pub status: &'static str,
    /// Why the results should not be used, if the run did not converge or finish.
    pub alert: Option<String>,
    /// The key figures, each as a label and a value.
    pub figures: Vec<(String, String)>,
    pub footer: String,
}

#[derive(Default)]
pub struct Page {
    sections: Vec<&'static str>,
    body: String,
}

impl Page {
    pub fn section(&mut self, title: &'static str) {
        put!(self.body, "<h2 id=\"{}\">{title}</h2>\n", anchor(title));
        self.sections.push(title);
    }

    pub fn subsection(&mut self, title: &str) {
        put!(self.body, "<h3>{}</h3>\n", Text(title));
    }

    /// Adds a remark on what follows.
    pub fn note(&mut self, text: &str) {
        put!(self.body, "<p class=\"note\">{}</p>\n", Text(text));
    }

    /// Adds a highlighted warning.
    pub fn warning(&mut self, text: &str) {
        put!(self.body, "<p class=\"warning\">{}</p>\n", Text(text));
    }

    pub fn listing(&mut self, text: &str) {
        put!(self.body, "<pre>{}</pre>\n", Text(text));
    }

    /// Adds `<svg>` elements, side by side as far as there is room.
    pub fn drawings(&mut self, drawings: impl IntoIterator<Item = String>) {
        self.body += "<div class=\"drawings\">\n";
        for drawing in drawings {
            put!(self.body, "{drawing}\n");
        }
        self.body += "</div>\n";
    }

    /// Adds a table. The first entry of each row is its name.
    pub fn table(&mut self, headings: &[String], rows: &[Vec<String>]) {
        self.body += "<div class=\"table\"><table>\n<thead><tr>";
        for heading in headings {
            put!(self.body, "<th>{}</th>", Text(heading));
        }
        self.body += "</tr></thead>\n";
        self.rows(rows.iter().map(Vec::as_slice));
        self.body += "</table></div>\n";
    }

    /// Adds lists of named values, side by side under their titles.
    pub fn properties(&mut self, lists: &[(&str, Vec<[String; 2]>)]) {
        self.body += "<div class=\"properties\">\n";
        for (title, properties) in lists {
            put!(self.body, "<table><caption>{}</caption>\n", Text(title));
            self.rows(properties.iter().map(|entry| &entry[..]));
            self.body += "</table>\n";
        }
        self.body += "</div>\n";
    }

    fn rows<'a>(&mut self, rows: impl Iterator<Item = &'a [String]>) {
        for row in rows {
            put!(self.body, "<tr><th>{}</th>", Text(&row[0]));
            for entry in &row[1..] {
                put!(self.body, "<td>{}</td>", Text(entry));
            }
            self.body += "</tr>\n";
        }
    }

    pub fn finish(self, heading: &Heading) -> String {
        let [name, description, footer] =
            [&heading.name, &heading.description, &heading.footer].map(|text| Text(text));
        let (status, body) = (heading.status, self.body);
        let (class, alert) = match &heading.alert {
            Some(alert) => (
                "incomplete",
                format!("<p class=\"alert\" role=\"alert\">{}</p>", Text(alert)),
            ),
            None => ("complete", String::new()),
        };
        let (mut links, mut figures) = (String::new(), String::new());
        for title in self.sections {
            put!(links, "<a href=\"#{}\">{title}</a>", anchor(title));
        }
        for (label, value) in &heading.figures {
            put!(
                figures,
                "<div><dt>{}</dt><dd>{}</dd></div>",
                Text(label),
                Text(value)
            );
        }
        format!(
            r#"<!DOCTYPE html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta http-equiv="Content-Security-Policy" content="{POLICY}">
<meta name="viewport" content="width=device-width, initial-scale=1">
<link rel="icon" href="data:,">
<title>{name}: {status}</title>
<style>
{STYLE}</style>
</head>
<body class="{class}">
<header>
<h1>{name} <span class="status">{status}</span></h1>
<p class="note">{description}</p>
{alert}
<dl>{figures}</dl>
<nav>{links}</nav>
</header>
<main>
{body}</main>
<footer>{footer}</footer>
</body>
</html>
"#
        )
    }
}

fn anchor(title: &str) -> String {
    title.to_lowercase().replace(' ', "-")
}
