//! The files of a model: the one that was named, and those that its `href`s reach on this disk.

use std::path::{Path, PathBuf};

use depm_source::xml::{Document, Element};
use depm_source::{Diagnostic, Diagnostics, Result, Source, Span, read_bytes};
use depm_system::archive::{in_file, is_archive, unpack};
use depm_system::megabytes;
use rustc_hash::FxHashMap;

use crate::native::Format;

use super::limits::{FILES, MODEL_MEGABYTES, XML_ITEMS};

const MODEL_EXTENSIONS: [&str; 5] = ["uml", "xmi", "xml", "mdxml", "mdzip"];
const DIAGRAM_EXTENSIONS: [&str; 2] = ["di", "notation"];
const CAMEO_ENTRIES: [&str; 3] = ["magicdraw.uml_model.model", "magicdraw.uml_model.shared_model", ".mdxml"];

/// One file on disk. Only an archive holds more than one document.
pub(crate) struct File {
    pub path: Option<PathBuf>,
    pub documents: std::ops::Range<usize>,
    /// The files that exist among those that an `href` names before its `#`.
    pub links: FxHashMap<String, usize>,
}

#[derive(Default)]
pub(crate) struct Files {
    pub files: Vec<File>,
    /// Each with its index in `files`.
    pub documents: Vec<(Document, usize)>,
    bytes: usize,
    items: usize,
}

/// Whether [`crate::read`] is the reader for a file with this name and content. It also names, and refuses,
/// the project files of other modelling tools.
pub fn is_sysml(path: &Path, bytes: &[u8]) -> bool {
    let head = head(bytes);
    is_archive(bytes)
        || has_extension(path, &DIAGRAM_EXTENSIONS)
        || match root_tag(&head) {
            Some(tag) => ["XMI", "xmi:", "uml:"].iter().any(|mark| tag.contains(mark)),
            None => has_extension(path, &["uml", "xmi", "mdxml", "mdzip"]),
        }
        || Format::of(path, bytes, &head, root_tag(&head)).is_some()
}

/// The start of a file. Without its zero bytes, UTF-16 shows the same marks as UTF-8.
fn head(bytes: &[u8]) -> String {
    let head: Vec<u8> = bytes.iter().copied().filter(|&byte| byte != 0).take(1 << 16).collect();
    String::from_utf8_lossy(&head).trim_start_matches(['\u{FEFF}', '\u{FFFD}']).trim_start().to_owned()
}

/// What stands between the brackets of the first element, if the text is XML.
fn root_tag(mut rest: &str) -> Option<&str> {
    while let Some(end) = [("<?", "?>"), ("<!--", "-->"), ("<!", ">")]
        .iter()
        .find(|(opening, _)| rest.starts_with(opening))
        .and_then(|(_, closing)| Some(rest.find(closing)? + closing.len()))
    {
        rest = rest[end..].trim_start();
    }
    rest.strip_prefix('<').and_then(|tag| tag.split('>').next())
}

fn has_extension(path: &Path, extensions: &[&str]) -> bool {
    path.extension().is_some_and(|own| extensions.iter().any(|other| own.eq_ignore_ascii_case(other)))
}

/// The elements of the model itself, without what its tool keeps beside them.
pub(crate) fn model_elements(document: &Document) -> impl Iterator<Item = Element<'_>> {
    document.elements_except(|element| element.name().ends_with(":Extension"))
}

/// Whether an `href` names a library inside the modelling tool, or anything else that is no file here.
pub(crate) fn is_library(location: &str) -> bool {
    let scheme = location.split_once(':').map(|(scheme, _)| scheme);
    scheme.is_some_and(|scheme| scheme.len() > 1 && scheme != "file")
        && !location.starts_with("platform:/resource/")
}

impl Files {
    pub(crate) fn of_source(source: &Source) -> Result<Self> {
        let mut files = Self::default();
        files.add(None, vec![source.clone()])?;
        Ok(files)
    }

    pub(crate) fn load(path: &Path, bytes: Vec<u8>, warnings: &mut Diagnostics) -> Result<Self> {
        let (path, bytes) = if has_extension(path, &DIAGRAM_EXTENSIONS) {
            let model = model_beside(path, warnings)?;
            (model.clone(), read_bytes(&model)?)
        } else {
            (path.to_owned(), bytes)
        };
        let head = head(&bytes);
        if let Some(format) = Format::of(&path, &bytes, &head, root_tag(&head)) {
            return Err(format.refusal(&path.display().to_string()).into());
        }
        let identity = |path: &Path| path.canonicalize().unwrap_or_else(|_| path.to_owned());
        let mut known = FxHashMap::from_iter([(identity(&path), 0)]);
        let mut files = Self::default();
        files.open(path, bytes, warnings)?;
        let mut next = 0;
        while next < files.files.len() {
            for (location, target) in files.neighbours(next) {
                let index = *known.entry(identity(&target)).or_insert(files.files.len());
                if index == files.files.len() {
                    let bytes = read_bytes(&target)?;
                    files.open(target, bytes, warnings)?;
                }
                files.files[next].links.insert(location, index);
            }
            next += 1;
        }
        Ok(files)
    }

    /// What messages call the main file.
    pub(crate) fn name(&self) -> &str {
        self.documents.first().map_or("the model", |(document, _)| document.source().name())
    }

    pub(crate) fn paths(&self) -> Vec<PathBuf> {
        self.files.iter().filter_map(|file| file.path.clone()).collect()
    }

    fn open(&mut self, path: PathBuf, bytes: Vec<u8>, warnings: &mut Diagnostics) -> Result<()> {
        let name = path.display().to_string();

        let contents = if is_archive(&bytes) {
            let is_model = |entry: &str| CAMEO_ENTRIES.iter().any(|ending| entry.ends_with(ending));
            let mut entries = unpack(&name, &bytes, &MODEL_MEGABYTES, is_model)?;
            entries.retain(|(_, content)| !content.is_empty());
            if entries.is_empty() {
                return Err(Diagnostic::error(format!("{name} is an archive with no Cameo model in it"))
                    .with_hint("unpack it and name the model file; a workbook of rates goes after --parts")
                    .into());
            }
            entries.into_iter().map(|(entry, content)| (format!("{name}/{entry}"), content)).collect()
        } else {
            vec![(name.clone(), bytes)]
        };
        self.bytes += contents.iter().map(|(_, content)| content.len()).sum::<usize>();
        MODEL_MEGABYTES
            .check(megabytes(self.bytes), Span::default)
            .and(FILES.check(self.files.len() + 1, Span::default))
            .map_err(|errors| in_file(&name, errors))?;
        let sources = contents.into_iter().map(|(name, content)| Source::decode(&name, &content, warnings));
        self.add(Some(path), sources.collect::<Result<_>>()?)
    }

    fn add(&mut self, path: Option<PathBuf>, sources: Vec<Source>) -> Result<()> {
        let first = self.documents.len();
        for source in sources {
            let document = Document::parse(&source)?;
            self.items += document.items();
            XML_ITEMS.check(self.items, || document.root().span())?;
            if let Some(version) = document.root().attribute("xmi.version") {
                return Err(Diagnostic::error(
                    "XMI 1.x holds UML 1 models, which have no parts or connectors",
                )
                .at(&version.span())
                .with_hint("export the model as XMI 2.1 or later")
                .into());
            }
            self.documents.push((document, self.files.len()));
        }
        self.files.push(File { path, documents: first..self.documents.len(), links: FxHashMap::default() });
        Ok(())
    }

    /// The model files that a file refers to, and how it spells them.
    fn neighbours(&self, index: usize) -> Vec<(String, PathBuf)> {
        let file = &self.files[index];
        let folder = file.path.as_deref().and_then(Path::parent).unwrap_or(Path::new(""));
        let elements = self.documents[file.documents.clone()].iter().flat_map(|(it, _)| model_elements(it));
        let hrefs = elements.filter_map(|element| element.attribute("href")?.value().split_once('#'));
        let locations: std::collections::BTreeSet<&str> = hrefs.map(|(location, _)| location).collect();
        let found = |location: &str| Some((location.to_owned(), locate(folder, location)?));
        locations.into_iter().filter_map(found).collect()
    }
}

fn model_beside(path: &Path, warnings: &mut Diagnostics) -> Result<PathBuf> {
    let model = path.with_extension("uml");
    let cause = format!("{} holds only diagrams", path.display());
    if !model.is_file() {
        return Err(Diagnostic::error(format!("{cause}, and there is no {}", model.display()))
            .with_hint("copy the .uml file from the Papyrus project too")
            .into());
    }
    warnings.push(Diagnostic::note(format!("{cause}; reading {}", model.display())).of_kind("diagram file"));
    Ok(model)
}

fn locate(folder: &Path, location: &str) -> Option<PathBuf> {
    let decoded = percent_decoded(location).replace('\\', "/");
    let local = decoded.strip_prefix("file://").filter(|rest| rest.starts_with('/'));
    let local = local.or_else(|| decoded.strip_prefix("file:")).unwrap_or(&decoded);
    // Two slashes start the name of another computer.
    if is_library(location) || local.starts_with("//") || !has_extension(Path::new(local), &MODEL_EXTENSIONS)
    {
        return None;
    }
    match local.strip_prefix("platform:/resource/") {
        // The Eclipse workspace is one of the folders above.
        Some(in_workspace) => {
            let folder = std::path::absolute(folder.join(".")).ok()?;
            let in_workspace = in_workspace.trim_start_matches('/');
            folder.ancestors().map(|above| above.join(in_workspace)).find(|path| path.is_file())
        }
        None => Some(folder.join(local)).filter(|path| path.is_file()),
    }
}

fn percent_decoded(text: &str) -> String {
    let mut pieces = text.split('%');
    let mut bytes = pieces.next().unwrap_or_default().as_bytes().to_vec();
    for piece in pieces {
        match piece.get(..2).and_then(|digits| u8::from_str_radix(digits, 16).ok()) {
            Some(byte) => bytes.extend([byte].into_iter().chain(piece.bytes().skip(2))),
            None => bytes.extend([b'%'].into_iter().chain(piece.bytes())),
        }
    }
    String::from_utf8_lossy(&bytes).into_owned()
}
