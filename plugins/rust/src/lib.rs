//! Core numbers, by removing a node of the lowest degree again and again.

use graphgen as gg;

#[no_mangle]
pub extern "C" fn graphgen_run() {
    assert!(!gg::directed(), "k-core needs an undirected graph");
    let n = gg::node_count();
    let mut degrees: Vec<usize> = gg::read(gg::DEGREE, 0, n).iter().map(|&d| d as usize).collect();

    // `order` stays sorted by degree, and `starts[d]` is where degree d begins in it.
    let mut order: Vec<usize> = (0..n).collect();
    order.sort_by_key(|&v| degrees[v]);
    let mut starts: Vec<usize> = (0..=n).map(|d| order.partition_point(|&v| degrees[v] < d)).collect();
    let mut places = vec![0; n];
    for (place, &v) in order.iter().enumerate() {
        places[v] = place;
    }

    let mut targets = Vec::new();
    for place in 0..n {
        let u = order[place];
        gg::neighbors(u, 0, &mut targets, None);
        for &v in &targets {
            if degrees[v] > degrees[u] {
                let front = starts[degrees[v]];
                let other = order[front];
                order.swap(front, places[v]);
                places.swap(v, other);
                starts[degrees[v]] += 1;
                degrees[v] -= 1;
            }
        }
    }
    let cores: Vec<f64> = degrees.iter().map(|&d| d as f64).collect();
    gg::output_column("core_number", &cores, true);
    gg::output_scalar("degeneracy", cores.iter().copied().fold(0.0, f64::max));
}
