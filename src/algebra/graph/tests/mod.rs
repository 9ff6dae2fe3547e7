//! The engine against brute force, the literature and its peers.

mod brute_force;
mod families;
mod formats;
mod generators;
mod known_orders;
mod peers;
mod reuse;
mod sketch;
