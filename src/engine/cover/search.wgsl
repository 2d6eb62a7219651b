// Each invocation searches one subspace of a covering table, depth first, for a bounded number of steps.
// A set of columns is a vec4<u32>. It stops early at a cover. The host turns the path at which it has stopped into new subspaces.

const MAX_COLUMNS = 128u;
// In a step of the path: the column is taken, and the branch without it is still to come.
const TAKEN = 256u;

const EXHAUSTED = 0u;
const PAUSED = 1u;
const COVERED = 2u;

struct Settings {
    rows: u32,
    lanes: u32,
    steps: u32,
    // 1 if a cover lowers the cutoff.
    improving: u32,
    cutoff: atomic<u32>,
}

struct Row {
    columns: vec4<u32>,
    cheapest: u32,
}

struct Lane {
    taken: vec4<u32>,
    free: vec4<u32>,
    cost: u32,
    status: u32,
    depth: u32,
    steps: u32,
    path: array<u32, MAX_COLUMNS>,
}

@group(0) @binding(0) var<storage, read_write> settings: Settings;
@group(0) @binding(1) var<storage, read> rows: array<Row>;
@group(0) @binding(2) var<storage, read> costs: array<u32>;
@group(0) @binding(3) var<storage, read_write> lanes: array<Lane>;

fn is_empty(columns: vec4<u32>) -> bool {
    return all(columns == vec4(0u));
}

fn only(column: u32) -> vec4<u32> {
    return select(vec4(0u), vec4(1u << (column % 32u)), vec4(0u, 1u, 2u, 3u) == vec4(column / 32u));
}

fn first(columns: vec4<u32>) -> u32 {
    let places = select(countTrailingZeros(columns) + vec4(0u, 32u, 64u, 96u), vec4(MAX_COLUMNS), columns == vec4(0u));
    return min(min(places.x, places.y), min(places.z, places.w));
}

@compute @workgroup_size(64)
fn search(@builtin(global_invocation_id) id: vec3<u32>) {
    let lane = id.x;
    if lane >= settings.lanes {
        return;
    }
    var taken = lanes[lane].taken;
    var free = lanes[lane].free;
    var cost = lanes[lane].cost;
    var depth = 0u;
    var status = PAUSED;
    var steps = 0u;
    while status == PAUSED && steps < settings.steps {
        steps++;
        // The shortest open row, and a bound from open rows that share no column.
        var shortest = vec4(0u);
        var fewest = MAX_COLUMNS + 1u;
        var unused = free;
        var bound = cost;
        for (var number = 0u; number < settings.rows; number++) {
            let row = rows[number];
            if is_empty(row.columns & taken) {
                let live = row.columns & free;
                let count = dot(countOneBits(live), vec4(1u));
                if count < fewest {
                    fewest = count;
                    shortest = live;
                }
                if is_empty(live & ~unused) {
                    unused &= ~live;
                    bound += select(row.cheapest, 0u, count == 0u);
                }
            }
        }
        if fewest > 0u && bound < atomicLoad(&settings.cutoff) {
            if fewest > MAX_COLUMNS {
                status = COVERED;
                if settings.improving == 1u {
                    atomicMin(&settings.cutoff, cost);
                }
            } else {
                let column = first(shortest);
                lanes[lane].path[depth] = column | TAKEN;
                depth++;
                taken |= only(column);
                free &= ~only(column);
                cost += costs[column];
            }
            continue;
        }
        while depth > 0u && lanes[lane].path[depth - 1u] < TAKEN {
            depth--;
            free |= only(lanes[lane].path[depth]);
        }
        if depth == 0u {
            status = EXHAUSTED;
        } else {
            let column = lanes[lane].path[depth - 1u] - TAKEN;
            lanes[lane].path[depth - 1u] = column;
            taken &= ~only(column);
            cost -= costs[column];
        }
    }
    lanes[lane].status = status;
    lanes[lane].depth = depth;
    lanes[lane].steps = steps;
}
