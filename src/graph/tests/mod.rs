//! The engine against brute force, the literature and its peers.

mod brute_force;
mod sketch;
