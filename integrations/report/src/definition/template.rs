//! Text with placeholders, such as `/tracks/{id}`.

/// `{{` and `}}` are the braces themselves.
#[derive(Debug, Clone)]
pub(crate) struct LinkTemplate {
    /// Each placeholder, after the text before it.
    parts: Vec<(String, String)>,
    end: String,
}

impl LinkTemplate {
    pub(crate) fn parse(template: &str) -> Result<Self, String> {
        let (mut parts, mut text, mut rest) = (Vec::new(), String::new(), template);
        while let Some(at) = rest.find(['{', '}']) {
            text += &rest[..at];
            let (brace, after) = rest[at..].split_at(1);
            let position = template[..template.len() - after.len()].chars().count();
            rest = match (after.strip_prefix(brace), after.split_once('}')) {
                (Some(after), _) => {
                    text += brace;
                    after
                }
                (None, Some((name, after))) if brace == "{" => {
                    parts.push((std::mem::take(&mut text), name.to_owned()));
                    after
                }
                _ => {
                    return Err(format!(
                        "the {brace} at character {position} has no partner; write {brace}{brace} for a brace"
                    ));
                }
            };
        }
        Ok(Self {
            parts,
            end: text + rest,
        })
    }

    pub(crate) fn names(&self) -> impl Iterator<Item = &str> {
        self.parts.iter().map(|(_, name)| name.as_str())
    }

    /// The placeholder, if it is nothing more.
    pub(crate) fn sole_name(&self) -> Option<&str> {
        match &self.parts[..] {
            [(before, name)] if before.is_empty() && self.end.is_empty() => Some(name),
            _ => None,
        }
    }

    /// It is `None` if any value is.
    pub(crate) fn fill(&self, value: impl Fn(&str) -> Option<String>) -> Option<String> {
        let parts = self
            .parts
            .iter()
            .map(|(before, name)| Some(format!("{before}{}", value(name)?)));
        Some(parts.collect::<Option<String>>()? + &self.end)
    }
}
