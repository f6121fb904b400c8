//! The receiver tests of TS 38.104 clause 8, for one transmitting and two receiving antennas.

mod row;
mod search;
mod tables;

pub use row::Row;
pub use search::Finding;
pub use tables::rows;
