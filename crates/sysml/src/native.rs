//! The project files of other tools. None is read, but each is named, with the way to get a file that is.

use std::path::Path;

use depm_source::Diagnostic;
use depm_system::archive::{entry_names, is_archive};

/// What a file is, and what to do instead.
#[derive(Clone, Copy)]
pub(crate) struct Format(&'static str, &'static str);

const AS_TABLE: &str =
    "export SysML as XMI from a modelling tool, or list the parts in a CSV table and give that";
const EXPORT_FROM_EA: &str =
    "in Enterprise Architect, export the model's top package as XMI 2.1, and give that file";

const ENTERPRISE_ARCHITECT: Format = Format("an Enterprise Architect project", EXPORT_FROM_EA);
const DATABASE: Format = Format("a database, perhaps an Enterprise Architect project", EXPORT_FROM_EA);
const RHAPSODY: Format = Format(
    "a file of an IBM Rhapsody project",
    "in Rhapsody, export the project as XMI 2, and give that file",
);
const CAPELLA: Format = Format("a file of a Capella model, and Arcadia is not SysML", AS_TABLE);
const SIRIUS: Format = Format(
    "a file of Sirius diagrams, as Capella and SysML Designer write",
    "give the .uml file beside it, if there is one; else list the parts in a CSV table",
);
const MODELIO: Format =
    Format("a file of a Modelio project", "in Modelio, export the model as XMI, and give that file");
const VISUAL_PARADIGM: Format = Format(
    "a Visual Paradigm project",
    "in Visual Paradigm, export the project as XMI 2.1, and give that file",
);
const STAR_UML: Format =
    Format("a StarUML project", "in StarUML, export the project as XMI, and give that file");
const ASTAH: Format = Format("an Astah project", "in Astah, export the project as XMI, and give that file");
const GAPHOR: Format = Format("a Gaphor model", AS_TABLE);
const SIMULINK: Format = Format("a Simulink or System Composer model", AS_TABLE);
const VISIO: Format = Format("a Visio drawing, which holds shapes and no model", AS_TABLE);
const DRAW_IO: Format = Format("a draw.io drawing, which holds shapes and no model", AS_TABLE);
const PLANT_UML: Format = Format("a PlantUML diagram", AS_TABLE);
const SYSML_2: Format =
    Format("SysML v2 text", "give a SysML v1 model as XMI, or list the parts in a CSV table");

/// For files whose content has no mark.
const EXTENSIONS: [(&[&str], Format); 9] = [
    (&["eap", "eapx", "qea", "qeax", "feap"], ENTERPRISE_ARCHITECT),
    (&["rpy", "rpyx", "sbs", "sbsx", "clsx"], RHAPSODY),
    (&["capella", "capellafragment", "melodymodeller", "melodyfragment"], CAPELLA),
    (&["aird"], SIRIUS),
    (&["exml"], MODELIO),
    (&["vpp"], VISUAL_PARADIGM),
    (&["slx"], SIMULINK),
    (&["vsd", "vsdx"], VISIO),
    (&["sysml", "kerml"], SYSML_2),
];

impl Format {
    /// `text` is the start of the file, and `root` its first tag if it is XML.
    pub(crate) fn of(path: &Path, bytes: &[u8], text: &str, root: Option<&str>) -> Option<Self> {
        if is_archive(bytes) {
            return of_archive(bytes);
        }
        let by_name = || of_name(&path.file_name()?.to_string_lossy());
        match root {
            Some(tag) => of_xml(tag, text).or_else(|| by_name().filter(|_| !tag.contains("UML"))),
            None if is_database(bytes) => of_database(bytes).or_else(by_name).or(Some(DATABASE)),
            None => of_text(text).or_else(by_name),
        }
    }

    pub(crate) fn refusal(self, name: &str) -> Diagnostic {
        Diagnostic::error(format!("cannot read {name}: it is {}", self.0)).with_hint(self.1)
    }
}

fn of_name(name: &str) -> Option<Format> {
    let extension = name.rsplit_once('.')?.1.to_ascii_lowercase();
    EXTENSIONS.iter().find(|(all, _)| all.contains(&extension.as_str())).map(|&(_, format)| format)
}

fn of_archive(bytes: &[u8]) -> Option<Format> {
    let names = entry_names(bytes);
    let of_entry = |name: &String| match name.as_str() {
        _ if name.starts_with("simulink/") => Some(SIMULINK),
        _ if name.starts_with("visio/") => Some(VISIO),
        "EntityStore" => Some(ASTAH),
        _ => None,
    };
    // A workbook or a Cameo project may have any file attached, and XMI only has to be unpacked.
    let is_readable = |name: &String| {
        ["xl/", "mimetype", "com.nomagic."].iter().any(|start| name.starts_with(start))
            || [".uml", ".xmi", ".mdxml"].iter().any(|ending| name.ends_with(ending))
    };
    let zipped = || names.iter().filter_map(|name| of_name(name)).min_by_key(|it| it.0 == SIRIUS.0);
    names.iter().find_map(of_entry).or_else(zipped).filter(|_| !names.iter().any(is_readable))
}

fn of_xml(tag: &str, text: &str) -> Option<Format> {
    let is_capella = tag.contains("polarsys.org/") || tag.contains("org.polarsys.");
    let is_diagram = tag.contains("eclipse.org/sirius") && text.contains(":DAnalysis");
    match tag.split_whitespace().next()? {
        "RhapsodyArchive" => Some(RHAPSODY),
        "mxfile" | "mxGraphModel" => Some(DRAW_IO),
        "svg" if tag.contains("mxfile") => Some(DRAW_IO),
        "VisioDocument" => Some(VISIO),
        "ModelInformation" => Some(SIMULINK),
        "gaphor" => Some(GAPHOR),
        "EXT" if tag.contains("object=") => Some(MODELIO),
        // A model in UML may apply a profile from the same makers.
        _ if is_capella && (is_diagram || !tag.contains("/UML")) => Some(CAPELLA),
        _ if is_diagram => Some(SIRIUS),
        _ => None,
    }
}

fn of_text(text: &str) -> Option<Format> {
    let start: String = text.split_whitespace().take(4).collect();
    let marks = [
        ("I-Logix-RPY-Archive", RHAPSODY),
        ("Model{", SIMULINK),
        ("Library{", SIMULINK),
        ("#MathWorksOPC", SIMULINK),
        ("{\"_type\":\"Project\"", STAR_UML),
        ("@startuml", PLANT_UML),
    ];
    marks.into_iter().find(|(mark, _)| start.starts_with(mark)).map(|(_, format)| format)
}

/// SQLite, Access or Firebird, whose first page has the type 1 and the checksum 12345.
fn is_database(bytes: &[u8]) -> bool {
    let is_access =
        |rest: &[u8]| rest.starts_with(b"Standard Jet DB") || rest.starts_with(b"Standard ACE DB");
    bytes.starts_with(b"SQLite format 3\0")
        || bytes.get(4..).is_some_and(is_access)
        || bytes.starts_with(b"\x01\0\x39\x30")
}

/// By the names of its tables, which may be in UTF-16.
fn of_database(bytes: &[u8]) -> Option<Format> {
    const SEARCHED: usize = 1 << 22;
    let plain: Vec<u8> =
        bytes.iter().take(SEARCHED).filter(|&&byte| byte != 0).map(u8::to_ascii_lowercase).collect();
    let text = String::from_utf8_lossy(&plain);
    let marks = [
        ("t_object", ENTERPRISE_ARCHITECT),
        ("t_package", ENTERPRISE_ARCHITECT),
        ("model_element", VISUAL_PARADIGM),
    ];
    marks.into_iter().find(|(mark, _)| text.contains(mark)).map(|(_, format)| format)
}
