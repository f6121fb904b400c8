//! Base graphs and their lifting.

use super::{graph1, graph2};

pub(crate) const MAX_LIFTING: usize = 384;
/// The largest code block.
pub(crate) const MAX_BLOCK_BYTES: usize = 22 * MAX_LIFTING / 8;
/// The rows whose parity columns take part in other rows. Each later row has a column of its own.
pub(super) const CORE_ROWS: usize = 4;
pub(super) const MAX_CORE_COLUMNS: usize = 22 + CORE_ROWS;
pub(super) const MAX_ROWS: usize = 46;
pub(super) const MAX_EDGES: usize = 316;
pub(super) const MAX_DEGREE: usize = 19;
/// The first columns are never sent.
pub(super) const PUNCTURED_COLUMNS: usize = 2;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum BaseGraph {
    One,
    Two,
}

/// A base graph with a lifting size.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct LdpcCode {
    graph: BaseGraph,
    lifting: usize,
    set: usize,
}

impl LdpcCode {
    /// Gives `None` if `lifting` is not in Table 5.3.2-1.
    pub fn new(graph: BaseGraph, lifting: usize) -> Option<Self> {
        if !(2..=MAX_LIFTING).contains(&lifting) {
            return None;
        }
        let odd_part = lifting >> lifting.trailing_zeros();
        (odd_part <= 15).then_some(Self { graph, lifting, set: odd_part / 2 })
    }

    pub fn graph(self) -> BaseGraph {
        self.graph
    }

    /// Z_c.
    pub fn lifting(self) -> usize {
        self.lifting
    }

    /// K, filler bits included.
    pub(crate) fn information_bits(self) -> usize {
        self.information_columns() * self.lifting
    }

    /// N, which leaves out the two punctured columns.
    pub fn coded_bits(self) -> usize {
        (self.information_columns() + self.rows() - PUNCTURED_COLUMNS) * self.lifting
    }

    /// The information bits that are never sent.
    pub(crate) fn punctured_bits(self) -> usize {
        PUNCTURED_COLUMNS * self.lifting
    }

    pub(super) fn information_columns(self) -> usize {
        match self.graph {
            BaseGraph::One => 22,
            BaseGraph::Two => 10,
        }
    }

    pub(super) fn rows(self) -> usize {
        match self.graph {
            BaseGraph::One => MAX_ROWS,
            BaseGraph::Two => 42,
        }
    }
}

/// Check `i` of a row takes bit `(i + shift) % Z` of `column`.
#[derive(Debug, Clone, Copy)]
pub(super) struct Edge {
    pub(super) column: usize,
    pub(super) shift: usize,
}

/// The rows of the code last selected.
pub(super) struct Rows {
    code: Option<LdpcCode>,
    edges: Vec<Edge>,
    starts: [usize; MAX_ROWS + 1],
}

impl Rows {
    pub(super) fn new() -> Self {
        Self { code: None, edges: Vec::with_capacity(MAX_EDGES), starts: [0; MAX_ROWS + 1] }
    }

    pub(super) fn select(&mut self, code: LdpcCode) {
        if self.code.replace(code) == Some(code) {
            return;
        }
        let entries: &[_] = match code.graph {
            BaseGraph::One => &graph1::ENTRIES,
            BaseGraph::Two => &graph2::ENTRIES,
        };
        self.edges.clear();
        for &(row, column, shifts) in entries {
            self.edges.push(Edge {
                column: column.into(),
                shift: (shifts[code.set] % code.lifting as u16).into(),
            });
            self.starts[usize::from(row) + 1] = self.edges.len();
        }
    }

    /// The edges of a row, by rising column.
    #[inline(always)]
    pub(super) fn row(&self, row: usize) -> &[Edge] {
        &self.edges[self.starts[row]..self.starts[row + 1]]
    }
}
