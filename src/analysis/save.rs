//! Replaces a model's file, whole or not at all.

use std::io::{self, Write};

use crate::language::model::{Encoding, SourceFile};

impl SourceFile {
    /// `text` in this file's encoding.
    pub(crate) fn encoded(&self, text: &str) -> io::Result<Vec<u8>> {
        self.encoding
            .encode(text)
            .ok_or_else(|| io::Error::other("its encoding lacks a character of the new text"))
    }
}

/// Writes `text` in place of `expected`, keeping the file's encoding, its permissions and any
/// symbolic link to it. It fails, and changes nothing, if the disk holds another text by now.
pub(crate) fn save(file: &SourceFile, expected: &str, text: &str) -> io::Result<()> {
    let path =
        file.path.as_ref().ok_or_else(|| io::Error::other("it is not a file"))?.canonicalize()?;
    let metadata = path.metadata()?;
    if metadata.permissions().readonly() {
        return Err(io::Error::new(io::ErrorKind::PermissionDenied, "it is read-only"));
    }
    let mut temporary = tempfile::NamedTempFile::new_in(path.parent().unwrap_or(&path))?;
    temporary.write_all(&file.encoded(text)?)?;
    #[cfg(unix)]
    {
        use std::os::unix::fs::{MetadataExt, fchown};
        // Only a privileged user can give a file away, and for any other there is nothing to keep.
        _ = fchown(temporary.as_file(), Some(metadata.uid()), Some(metadata.gid()));
    }
    temporary.as_file().set_permissions(metadata.permissions())?;
    temporary.as_file().sync_all()?;
    if Encoding::decode(&std::fs::read(&path)?).is_none_or(|(current, _)| current != expected) {
        return Err(io::Error::other("it has changed since it was read"));
    }
    temporary.persist(path).map(drop).map_err(|failure| failure.error)
}
