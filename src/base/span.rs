//! Places in source text.

/// One of the texts that make up a model: the model itself, an include or some data.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(crate) struct FileId(pub u32);

impl FileId {
    /// The file that the user named or has open.
    pub const MODEL: FileId = FileId(0);
}

/// A range of bytes in the decoded text of one file.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(crate) struct Span {
    pub file: FileId,
    pub start: u32,
    pub end: u32,
}

impl Span {
    pub fn new(file: FileId, start: usize, end: usize) -> Span {
        Span { file, start: start as u32, end: end as u32 }
    }

    /// From the start of `self` to the end of `last`.
    pub fn to(self, last: Span) -> Span {
        Span { end: last.end, ..self }
    }

    pub fn range(self) -> std::ops::Range<usize> {
        self.start as usize..self.end as usize
    }

    /// Where this is once the text at `old`, which holds it, stands at `new`.
    pub fn carried(self, old: Span, new: Span) -> Span {
        let offset = |offset: u32| offset.wrapping_sub(old.start).wrapping_add(new.start);
        Span { file: new.file, start: offset(self.start), end: offset(self.end) }
    }

    pub fn contains(self, inner: Span) -> bool {
        self.file == inner.file && self.start <= inner.start && inner.end <= self.end
    }
}

/// Something that holds spans, which must follow their text when an edit moves it.
pub(crate) trait Spanned {
    fn move_spans(&mut self, to: &impl Fn(Span) -> Span);

    fn moved(&self, to: &impl Fn(Span) -> Span) -> Self
    where
        Self: Clone,
    {
        let mut moved = self.clone();
        moved.move_spans(to);
        moved
    }
}

impl Spanned for Span {
    fn move_spans(&mut self, to: &impl Fn(Span) -> Span) {
        *self = to(*self);
    }
}

impl<T: Spanned> Spanned for [T] {
    fn move_spans(&mut self, to: &impl Fn(Span) -> Span) {
        self.iter_mut().for_each(|each| each.move_spans(to));
    }
}

impl<T: Spanned> Spanned for Vec<T> {
    fn move_spans(&mut self, to: &impl Fn(Span) -> Span) {
        self[..].move_spans(to);
    }
}

impl<T: Spanned> Spanned for Option<T> {
    fn move_spans(&mut self, to: &impl Fn(Span) -> Span) {
        self.as_mut_slice().move_spans(to);
    }
}

impl<A: Spanned, B: Spanned> Spanned for (A, B) {
    fn move_spans(&mut self, to: &impl Fn(Span) -> Span) {
        self.0.move_spans(to);
        self.1.move_spans(to);
    }
}
