//! The parts table of a model, to fill in and read back.

use depm_render::{Column, Table};
use depm_system::attributes::{self, GROUP, IGNORE, SAME_AS};
use depm_system::{Owner, Spec, System, Values, cell_text};

use crate::format::spreadsheet_csv;
use crate::values::column;

pub(super) fn table(system: &System) -> String {
    let shown = [Owner::Part, Owner::Port].map(|owner| system.shown(owner)).concat();
    let others = system.rows_besides_parts();
    let is_given = |attribute: &&Spec| {
        let mut all =
            system.parts().map(|(_, part)| &part.values).chain(others.iter().map(|(_, values)| values));
        all.any(|values| values.has(attribute))
    };
    let usual = attributes::in_parts_table().filter(|it| shown.contains(it));
    let attributes: Vec<&Spec> =
        usual.chain([&*GROUP, &SAME_AS, &IGNORE].into_iter().filter(is_given)).collect();
    let columns = attributes.iter().map(|attribute| column(attribute, attribute.column));
    let mut table = Table::new(["part", "block"].map(Column::text).into_iter().chain(columns));
    let mut push = |path: &str, block: &str, values: &Values| {
        let cells =
            attributes.iter().map(|it| values.given(it).map(|given| cell_text(given)).unwrap_or_default());
        table.push([path, block].map(String::from).into_iter().chain(cells));
    };
    system.parts().for_each(|(_, part)| push(&part.path, &part.block, &part.values));
    others.iter().for_each(|(scope, values)| push(&system.path(*scope), system.block(*scope), values));
    // A port that is crossed both ways is two nodes, and one row.
    let ports: Vec<_> = system.ports().map(|(_, port)| port).filter(|port| !port.values.is_empty()).collect();
    for ways in ports.chunk_by(|a, b| a.scope == b.scope) {
        let values = ways.iter().fold(Values::default(), |values, way| values.or(&way.values));
        push(&system.path(ways[0].scope), "", &values);
    }
    spreadsheet_csv(&table)
}
