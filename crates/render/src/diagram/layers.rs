//! Ordering the vertices of each layer so that few edges cross, and placing them so that edges run straight.

const ORDERING_SWEEPS: usize = 16;
const PLACING_SWEEPS: usize = 80;

/// A cell, or the place where an edge passes through a layer.
pub(super) struct Vertex {
    pub(super) rank: usize,
    pub(super) width: f64,
    pub(super) height: f64,
    pub(super) is_cell: bool,
}

/// One end of an edge's piece: a vertex, and how far right of its centre the piece meets it.
pub(super) type End = (usize, f64);

#[derive(Clone, Copy)]
struct Neighbour {
    vertex: usize,
    own_offset: f64,
    offset: f64,
    weight: f64,
}

const ABOVE: usize = 0;
const BELOW: usize = 1;

#[derive(Default)]
pub(super) struct Layers {
    pub(super) vertices: Vec<Vertex>,
    neighbours: Vec<[Vec<Neighbour>; 2]>,
    layers: Vec<Vec<usize>>,
    position: Vec<usize>,
}

impl Layers {
    pub(super) fn add(&mut self, vertex: Vertex) -> usize {
        let index = self.vertices.len();
        self.layers.resize(self.layers.len().max(vertex.rank + 1), Vec::new());
        self.position.push(self.layers[vertex.rank].len());
        self.layers[vertex.rank].push(index);
        self.neighbours.push(Default::default());
        self.vertices.push(vertex);
        index
    }

    /// Joins vertices of successive layers. The heavier a piece, the straighter it is drawn.
    pub(super) fn join(&mut self, upper: End, lower: End, weight: f64) {
        for (side, own, other) in [(BELOW, upper, lower), (ABOVE, lower, upper)] {
            let neighbour = Neighbour { vertex: other.0, own_offset: own.1, offset: other.1, weight };
            self.neighbours[own.0][side].push(neighbour);
        }
    }

    /// The centre of each vertex, from the left edge of the drawing.
    pub(super) fn arrange(&mut self) -> Vec<f64> {
        self.order();
        let mut x = vec![0.0; self.vertices.len()];
        for sweep in 0..PLACING_SWEEPS {
            for rank in self.ranks_in(sweep) {
                self.place(&self.layers[rank], &mut x, sweep >= PLACING_SWEEPS / 3);
            }
        }
        self.straighten_lanes(&mut x);
        let left =
            self.vertices.iter().zip(&x).map(|(vertex, x)| x - vertex.width / 2.0).fold(f64::MAX, f64::min);
        x.iter().map(|x| x - left).collect()
    }

    /// Down in even sweeps, up in odd ones.
    fn ranks_in(&self, sweep: usize) -> impl Iterator<Item = usize> + use<> {
        let count = self.layers.len();
        (0..count).map(move |rank| if sweep.is_multiple_of(2) { rank } else { count - 1 - rank })
    }

    fn order(&mut self) {
        let mut best = (usize::MAX, Vec::new(), Vec::new());
        for sweep in 0..ORDERING_SWEEPS {
            for rank in self.ranks_in(sweep) {
                self.sort_by_neighbours(rank, sweep % 2);
            }
            for rank in self.ranks_in(sweep).chain(self.ranks_in(sweep + 1)) {
                self.swap_where_better(rank, sweep % 4 >= 2);
            }
            let pairs = self.layers.iter().flat_map(|layer| {
                layer
                    .iter()
                    .enumerate()
                    .flat_map(|(i, &left)| layer[i + 1..].iter().map(move |&right| (left, right)))
            });
            let crossings = pairs.map(|(left, right)| self.crossings(left, right, BELOW)).sum();
            if crossings < best.0 {
                best = (crossings, self.layers.clone(), self.position.clone());
            }
        }
        (_, self.layers, self.position) = best;
    }

    /// Where a piece ends, in the order of its layer. The offset only tells the nodes of one cell apart.
    fn order_of(&self, neighbour: &Neighbour) -> f64 {
        self.position[neighbour.vertex] as f64 + neighbour.offset / 4000.0
    }

    /// Vertices that have no neighbour on that side stay where they are.
    fn sort_by_neighbours(&mut self, rank: usize, side: usize) {
        let mean = |vertex: usize| {
            let neighbours = &self.neighbours[vertex][side];
            neighbours.iter().map(|neighbour| self.order_of(neighbour)).sum::<f64>() / neighbours.len() as f64
        };
        let movable = self.layers[rank].iter().filter(|&&vertex| !self.neighbours[vertex][side].is_empty());
        let mut sorted: Vec<(f64, usize)> = movable.map(|&vertex| (mean(vertex), vertex)).collect();
        let places: Vec<usize> = sorted.iter().map(|&(_, vertex)| self.position[vertex]).collect();
        sorted.sort_by(|a, b| a.0.total_cmp(&b.0));
        for (place, (_, vertex)) in places.into_iter().zip(sorted) {
            (self.layers[rank][place], self.position[vertex]) = (vertex, place);
        }
    }

    /// Swapping equals now and then gets the search out of a local minimum.
    fn swap_where_better(&mut self, rank: usize, also_equals: bool) {
        let count = self.layers[rank].len();
        for place in (1..count).chain((1..count).rev()) {
            let (left, right) = (self.layers[rank][place - 1], self.layers[rank][place]);
            let both_sides = |a, b| self.crossings(a, b, ABOVE) + self.crossings(a, b, BELOW);
            let (now, swapped) = (both_sides(left, right), both_sides(right, left));
            if swapped < now || (also_equals && swapped == now && now > 0) {
                self.layers[rank].swap(place - 1, place);
                self.position.swap(left, right);
            }
        }
    }

    fn crossings(&self, left: usize, right: usize, side: usize) -> usize {
        let crossed = |a: &Neighbour| {
            self.neighbours[right][side].iter().filter(|b| self.order_of(a) > self.order_of(b)).count()
        };
        self.neighbours[left][side].iter().map(crossed).sum()
    }

    /// Moves a layer's vertices as near to their neighbours as their widths allow: an isotonic
    /// regression, by pooling adjacent violators. To `straighten` is to minimise distances rather than
    /// their squares, which leaves many pieces exactly upright.
    fn place(&self, layer: &[usize], x: &mut [f64], straighten: bool) {
        struct Pool {
            count: usize,
            weight: f64,
            moment: f64,
        }
        let mut pools: Vec<Pool> = Vec::new();
        let mut packed: Vec<f64> = Vec::new();
        for (place, &vertex) in layer.iter().enumerate() {
            let start =
                place.checked_sub(1).map_or(0.0, |left| packed[left] + self.spacing(layer[left], vertex));
            packed.push(start);
            // A faint pull to the middle gathers what is not connected.
            let mut pool = Pool { count: 1, weight: 1e-4, moment: -1e-4 * start };
            for neighbour in self.neighbours[vertex].iter().flatten() {
                let target = x[neighbour.vertex] + neighbour.offset - neighbour.own_offset;
                let weight =
                    neighbour.weight / if straighten { (target - x[vertex]).abs().max(0.5) } else { 1.0 };
                pool.weight += weight;
                pool.moment += weight * (target - start);
            }
            while let Some(left) = pools.pop_if(|left| left.moment / left.weight > pool.moment / pool.weight)
            {
                pool = Pool {
                    count: left.count + pool.count,
                    weight: left.weight + pool.weight,
                    moment: left.moment + pool.moment,
                };
            }
            pools.push(pool);
        }
        let shifts = pools.iter().flat_map(|pool| std::iter::repeat_n(pool.moment / pool.weight, pool.count));
        for ((&vertex, start), shift) in layer.iter().zip(packed).zip(shifts) {
            x[vertex] = start + shift;
        }
    }

    /// Lines up each run of vertices that an edge passes through, as far as all have room.
    fn straighten_lanes(&self, x: &mut [f64]) {
        let mut is_done: Vec<bool> = self.vertices.iter().map(|vertex| vertex.is_cell).collect();
        for &start in self.layers.iter().flatten() {
            let (mut run, mut low, mut high) = (Vec::new(), f64::MIN, f64::MAX);
            let mut next = Some(start).filter(|&vertex| !is_done[vertex]);
            while let Some(vertex) = next {
                let (layer, place) = (&self.layers[self.vertices[vertex].rank], self.position[vertex]);
                let offset = self.neighbours[vertex][ABOVE][0].own_offset;
                let least = layer[..place]
                    .last()
                    .map_or(low, |&left| low.max(x[left] + self.spacing(left, vertex) + offset));
                let most = layer
                    .get(place + 1)
                    .map_or(high, |&right| high.min(x[right] - self.spacing(vertex, right) + offset));
                if least > most {
                    break;
                }
                (low, high, is_done[vertex]) = (least, most, true);
                run.push((vertex, offset));
                next = self.neighbours[vertex][BELOW]
                    .iter()
                    .map(|below| below.vertex)
                    .find(|&below| !is_done[below]);
            }
            if let Some(&(middle, offset)) = run.get(run.len() / 2) {
                let lane = (x[middle] + offset).clamp(low, high);
                run.iter().for_each(|&(vertex, offset)| x[vertex] = lane - offset);
            }
        }
    }

    fn spacing(&self, left: usize, right: usize) -> f64 {
        let (left, right) = (&self.vertices[left], &self.vertices[right]);
        f64::midpoint(left.width, right.width) + if left.is_cell || right.is_cell { 14.0 } else { 9.0 }
    }
}
