//! A 5G NR System Simulator that runs the NAS conformance cases of TS 38.523-1.

mod api;
mod campaign;
mod cases;
mod cells;
mod cli;
mod commands;
mod comparison;
mod config;
mod control;
mod data;
mod evidence;
mod exit;
mod fields;
mod interrupt;
mod link;
mod panel;
mod permission;
mod radio;
mod report;
mod results;
mod script;
mod secrets;
mod services;
mod statistics;
mod stop;
mod survey;
mod terminal;
mod text;
mod tun;
mod verdict;
mod world;

pub use cli::main;
