//! The command, as a shell runs it.

mod audit;
mod check;
mod chinook;
mod exports;
mod folder;
mod manual;
mod million;
mod paged_output;
mod preview;
mod report;
mod serve;
mod servers;
mod site;
mod terminal;
