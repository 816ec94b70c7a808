//! The Rust SDK for GraphGen plugins.
//!
//! A plugin exports either `graphgen_run`, or `graphgen_setup` and `graphgen_compute`, as `#[no_mangle] extern "C"`
//! functions. Nodes are numbered from 0, in the order of their ids. A panic ends the run with its message.

mod host {
    #[link(wasm_import_module = "graphgen")]
    extern "C" {
        pub fn node_count() -> usize;
        pub fn directed() -> bool;
        pub fn param(name: *const u8, length: usize, fallback: f64) -> f64;
        pub fn param_text(name: *const u8, length: usize, buffer: *mut u8, capacity: usize) -> isize;
        pub fn param_node(name: *const u8, length: usize) -> isize;
        pub fn neighbors(v: usize, flags: u32, targets: *mut usize, weights: *mut f64, capacity: usize) -> usize;
        pub fn exists_edge(u: usize, v: usize) -> bool;
        pub fn edge_property(name: *const u8, length: usize, u: usize, v: usize) -> f64;
        pub fn node_property(name: *const u8, length: usize, v: usize) -> f64;
        pub fn node_text(name: *const u8, length: usize, v: usize, buffer: *mut u8, capacity: usize) -> isize;
        pub fn read_array(array: i32, first: usize, count: usize, into: *mut f64);
        pub fn print(text: *const u8, length: usize);
        pub fn fail(message: *const u8, length: usize);
        pub fn output_column(name: *const u8, length: usize, values: *const f64, integers: bool);
        pub fn output_scalar(name: *const u8, length: usize, value: f64);
        pub fn declare_column(name: *const u8, length: usize, integers: bool) -> i32;
        pub fn declare_aggregator(name: *const u8, length: usize, op: u32) -> u32;
        pub fn declare_gather(op: u32, flags: u32);
        pub fn write_array(array: i32, values: *const f64, count: usize);
        pub fn aggregated(aggregator: u32) -> f64;
        pub fn aggregate(aggregator: u32, value: f64);
    }
}

/// Flags of [`neighbors`]. Without `SORTED`, the order depends on the representation.
pub const INCOMING: u32 = 1;
pub const SORTED: u32 = 2;

/// Flags of [`declare_gather`].
pub const WEIGHTED: u32 = 1;
pub const BOTH_WAYS: u32 = 2;

/// The arrays that the engine keeps, beside the declared columns.
pub const GATHERED: i32 = -1;
pub const PREVIOUS: i32 = -2;
pub const HALTED: i32 = -3;
pub const DEGREE: i32 = -4;
pub const WEIGHTED_DEGREE: i32 = -5;

/// A way to combine numbers.
pub enum Op {
    Sum = 1,
    Min,
    Max,
}

/// The host calls this first.
#[no_mangle]
pub extern "C" fn graphgen_abi() -> i32 {
    std::panic::set_hook(Box::new(|info| {
        let message = info.to_string();
        unsafe { host::fail(message.as_ptr(), message.len()) }
    }));
    1
}

pub fn node_count() -> usize {
    unsafe { host::node_count() }
}

pub fn directed() -> bool {
    unsafe { host::directed() }
}

pub fn param(name: &str, fallback: f64) -> f64 {
    unsafe { host::param(name.as_ptr(), name.len(), fallback) }
}

/// The node whose id a parameter holds.
pub fn param_node(name: &str) -> Option<usize> {
    usize::try_from(unsafe { host::param_node(name.as_ptr(), name.len()) }).ok()
}

fn text(get: impl Fn(*mut u8, usize) -> isize) -> Option<String> {
    let mut buffer = vec![0; usize::try_from(get(std::ptr::null_mut(), 0)).ok()?];
    get(buffer.as_mut_ptr(), buffer.len());
    Some(String::from_utf8_lossy(&buffer).into_owned())
}

pub fn param_text(name: &str) -> Option<String> {
    text(|buffer, capacity| unsafe { host::param_text(name.as_ptr(), name.len(), buffer, capacity) })
}

pub fn node_text(name: &str, v: usize) -> Option<String> {
    text(|buffer, capacity| unsafe { host::node_text(name.as_ptr(), name.len(), v, buffer, capacity) })
}

/// A numeric property of a node, or NaN.
pub fn node_property(name: &str, v: usize) -> f64 {
    unsafe { host::node_property(name.as_ptr(), name.len(), v) }
}

/// A numeric property of an edge, or NaN.
pub fn edge_property(name: &str, u: usize, v: usize) -> f64 {
    unsafe { host::edge_property(name.as_ptr(), name.len(), u, v) }
}

pub fn exists_edge(u: usize, v: usize) -> bool {
    unsafe { host::exists_edge(u, v) }
}

/// Replaces `targets` with the neighbours of `v`, and `weights`, if given, with their weights.
pub fn neighbors(v: usize, flags: u32, targets: &mut Vec<usize>, mut weights: Option<&mut Vec<f64>>) {
    loop {
        let room = targets.capacity();
        let into = weights.as_mut().map_or(std::ptr::null_mut(), |weights| {
            weights.resize(room, 0.0);
            weights.as_mut_ptr()
        });
        let count = unsafe { host::neighbors(v, flags, targets.as_mut_ptr(), into, room) };
        if count <= room {
            unsafe { targets.set_len(count) }; // the host has filled that many
            return weights.map_or((), |weights| weights.truncate(count));
        }
        targets.reserve(count);
    }
}

/// Some nodes' values of an array. A column, `GATHERED` and `HALTED` have only the current batch.
pub fn read(array: i32, first: usize, count: usize) -> Vec<f64> {
    let mut values = vec![0.0; count];
    unsafe { host::read_array(array, first, count, values.as_mut_ptr()) };
    values
}

/// Sets the current batch's values of a column, or of `HALTED`. There must be one per node of the batch.
pub fn write(array: i32, values: &[f64]) {
    unsafe { host::write_array(array, values.as_ptr(), values.len()) }
}

pub fn print(text: &str) {
    unsafe { host::print(text.as_ptr(), text.len()) }
}

pub fn output_column(name: &str, values: &[f64], integers: bool) {
    assert_eq!(values.len(), node_count(), "a column needs one value per node");
    unsafe { host::output_column(name.as_ptr(), name.len(), values.as_ptr(), integers) }
}

pub fn output_scalar(name: &str, value: f64) {
    unsafe { host::output_scalar(name.as_ptr(), name.len(), value) }
}

pub fn declare_column(name: &str, integers: bool) -> i32 {
    unsafe { host::declare_column(name.as_ptr(), name.len(), integers) }
}

pub fn declare_aggregator(name: &str, op: Op) -> u32 {
    unsafe { host::declare_aggregator(name.as_ptr(), name.len(), op as u32) }
}

pub fn declare_gather(op: Op, flags: u32) {
    unsafe { host::declare_gather(op as u32, flags) }
}

/// An aggregator's value from the superstep before.
pub fn aggregated(aggregator: u32) -> f64 {
    unsafe { host::aggregated(aggregator) }
}

pub fn aggregate(aggregator: u32, value: f64) {
    unsafe { host::aggregate(aggregator, value) }
}
