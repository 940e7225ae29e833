//! The text of an error or a warning, with the settings that it names kept apart.

use super::setting::Setting;

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(crate) struct Message {
    text: String,
    /// Each with the offset in `text` at which it stands, in order.
    settings: Vec<(usize, Setting)>,
}

/// Puts the settings in place of the `{}` in `template`.
pub(crate) fn naming<const N: usize>(template: &'static str, settings: [Setting; N]) -> Message {
    debug_assert_eq!(template.matches("{}").count(), N);
    let mut pieces = template.split("{}");
    let first = Message::from(pieces.next().unwrap_or_default());
    settings
        .into_iter()
        .zip(pieces)
        .fold(first, |message, (setting, piece)| message.then(setting).then(piece))
}

impl Message {
    pub fn then(mut self, more: impl Into<Message>) -> Self {
        let (Message { text, settings }, start) = (more.into(), self.text.len());
        self.settings.extend(settings.into_iter().map(|(at, setting)| (start + at, setting)));
        self.text += &text;
        self
    }

    pub fn after(self, start: impl Into<Message>) -> Self {
        start.into().then(self)
    }

    pub fn spelled(&self, mut spell: impl FnMut(Setting) -> String) -> String {
        let (mut text, mut copied) = (String::new(), 0);
        for &(at, setting) in &self.settings {
            text += &self.text[copied..at];
            text += &spell(setting);
            copied = at;
        }
        text + &self.text[copied..]
    }
}

impl From<String> for Message {
    fn from(text: String) -> Self {
        Message { text, settings: Vec::new() }
    }
}

impl From<&str> for Message {
    fn from(text: &str) -> Self {
        text.to_owned().into()
    }
}

impl From<Setting> for Message {
    fn from(setting: Setting) -> Self {
        Message { text: String::new(), settings: vec![(0, setting)] }
    }
}
