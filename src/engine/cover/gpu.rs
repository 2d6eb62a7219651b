//! Searches subspaces of a covering table in a compute shader, thousands at a time.
//!
//! A launch is short, so that no driver takes it for a hang. What an invocation leaves open comes back as new
//! subspaces, which keeps all of them busy.

use bytemuck::{Pod, Zeroable, cast_slice};

use super::Table;
use super::bound::{Bound, View};
use super::device::Device;
use crate::cnf::Var;
use crate::cube::row;
use crate::error::{Error, Result, StopReason};
use crate::search::{Explorer, Harvest, Method, Stats, Subtask};

/// These follow `search.wgsl`.
const MAX_COLUMNS: usize = 128;
const TAKEN: u32 = 256;
const PAUSED: u32 = 1;
const COVERED: u32 = 2;
const WORKGROUP: usize = 64;

const MAX_ROWS: usize = 16_384;
const MAX_TOTAL_COST: u64 = u32::MAX as u64 - 1;
/// Subspaces in a launch.
const LANES: usize = 4096;
/// Rounds of all loops in one invocation. Mesa's software adapter silently ends loops after 65,535.
const LOOP_ROUNDS: usize = 50_000;

/// Fails if there is no adapter, and otherwise names it.
pub(crate) fn adapter_name() -> Result<&'static str> {
    Device::shared().map(|device| &device.name[..])
}

#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
struct Lane {
    taken: [u32; 4],
    free: [u32; 4],
    cost: u32,
    status: u32,
    depth: u32,
    steps: u32,
    path: [u32; MAX_COLUMNS],
}

fn words(columns: u128) -> [u32; 4] {
    [0, 32, 64, 96].map(|shift| (columns >> shift) as u32)
}

#[derive(Clone, Copy)]
struct Subspace {
    taken: u128,
    free: u128,
    share: f64,
}

pub(super) struct Gpu<'a> {
    table: &'a Table,
    bound: &'a Bound,
    device: &'static Device,
    settings: wgpu::Buffer,
    lanes: wgpu::Buffer,
    results: wgpu::Buffer,
    bindings: wgpu::BindGroup,
}

impl<'a> Gpu<'a> {
    pub(super) fn new(table: &'a Table, bound: &'a Bound) -> Result<Self> {
        let (rows, columns) = (table.rows.len(), table.costs.len());
        if rows > MAX_ROWS || columns > MAX_COLUMNS || table.costs.iter().sum::<u64>() > MAX_TOTAL_COST {
            return Err(Error::TooLarge(format!(
                "engine gpu takes at most {MAX_ROWS} rows and {MAX_COLUMNS} columns that cost under 2^32 in all; after reduction this table has {rows} and {columns}"
            )));
        }
        let device = Device::shared()?;
        let entry = |row: &[u32]| {
            let cheapest = row.iter().map(|&column| table.costs[column as usize] as u32).min().unwrap_or(0);
            [words(row.iter().map(|&column| 1 << column).sum()), [cheapest, 0, 0, 0]]
        };
        // A binding cannot be empty.
        let rows: Vec<[[u32; 4]; 2]> = table.rows.iter().map(entry).chain([[[0; 4]; 2]]).collect();
        let costs: Vec<u32> = table.costs.iter().map(|&cost| cost as u32).chain([0]).collect();
        let usage = wgpu::BufferUsages::STORAGE | wgpu::BufferUsages::COPY_DST | wgpu::BufferUsages::COPY_SRC;
        let filled = |contents: &[u8]| {
            device.buffer(contents.len(), usage).inspect(|buffer| device.queue.write_buffer(buffer, 0, contents))
        };
        let blank = |usage| device.buffer(LANES * size_of::<Lane>(), usage);
        let buffers = [filled(&[0; 20])?, filled(cast_slice(&rows))?, filled(cast_slice(&costs))?, blank(usage)?];
        let entries: Vec<_> = buffers
            .iter()
            .zip(0..)
            .map(|(buffer, binding)| wgpu::BindGroupEntry { binding, resource: buffer.as_entire_binding() })
            .collect();
        let bindings = device.device.create_bind_group(&wgpu::BindGroupDescriptor {
            label: None,
            layout: &device.pipeline.get_bind_group_layout(0),
            entries: &entries,
        });
        let [settings, _, _, lanes] = buffers;
        Ok(Self {
            table,
            bound,
            device,
            settings,
            lanes,
            results: blank(wgpu::BufferUsages::MAP_READ | wgpu::BufferUsages::COPY_DST)?,
            bindings,
        })
    }

    fn launch(&self, lanes: &[Lane], steps: usize, view: &View<'_>) -> Result<Vec<Lane>> {
        let Device { device, queue, pipeline, .. } = self.device;
        let cutoff = view.cutoff().min(u32::MAX.into()) as u32;
        queue.write_buffer(
            &self.settings,
            0,
            cast_slice(&[
                self.table.rows.len() as u32,
                lanes.len() as u32,
                steps as u32,
                view.is_improving().into(),
                cutoff,
            ]),
        );
        queue.write_buffer(&self.lanes, 0, cast_slice(lanes));
        let (mut commands, bytes) = (device.create_command_encoder(&Default::default()), size_of_val(lanes) as u64);
        let mut pass = commands.begin_compute_pass(&Default::default());
        pass.set_pipeline(pipeline);
        pass.set_bind_group(0, &self.bindings, &[]);
        pass.dispatch_workgroups(lanes.len().div_ceil(WORKGROUP) as u32, 1, 1);
        drop(pass);
        commands.copy_buffer_to_buffer(&self.lanes, 0, &self.results, 0, bytes);
        queue.submit([commands.finish()]);
        self.device.read(&self.results, bytes)
    }
}

impl Method for Gpu<'_> {
    fn explorer(&self) -> Box<dyn Explorer + '_> {
        Box::new(Feeder { gpu: self, view: self.bound.view(self.table), open: Vec::new() })
    }

    fn describe(&self, stats: &mut Stats) {
        stats.add("engine", "gpu");
    }
}

struct Feeder<'a> {
    gpu: &'a Gpu<'a>,
    view: View<'a>,
    open: Vec<Subspace>,
}

impl Feeder<'_> {
    fn cube(&self, subspace: Subspace) -> Vec<u64> {
        let mut cube = vec![row::DASHES; row::words(self.gpu.table.costs.len())];
        for var in Var::below(self.gpu.table.costs.len()).filter(|var| subspace.free >> var.index() & 1 == 0) {
            var.lit(subspace.taken >> var.index() & 1 == 1).fix_in(&mut cube);
        }
        cube
    }
}

impl Explorer for Feeder<'_> {
    fn begin(&mut self, subtask: &Subtask) {
        let mut subspace = Subspace { taken: 0, free: u128::MAX, share: subtask.share };
        for lit in &subtask.lits {
            subspace.free &= !(1 << lit.var().index());
            subspace.taken |= u128::from(lit.value()) << lit.var().index();
        }
        self.open.extend(self.view.admits(subtask).then_some(subspace));
    }

    fn advance(&mut self, _effort: u64, harvest: &mut Harvest<'_>) -> Result<(), StopReason> {
        let (table, batch) = (self.gpu.table, self.open.split_off(self.open.len().saturating_sub(LANES)));
        if batch.is_empty() {
            return Ok(());
        }
        let cost = |taken: u128| {
            (0..table.costs.len())
                .filter(|column| taken >> column & 1 == 1)
                .map(|column| table.costs[column] as u32)
                .sum()
        };
        let lanes: Vec<Lane> = batch
            .iter()
            .map(|part| Lane {
                taken: words(part.taken),
                free: words(part.free),
                cost: cost(part.taken),
                ..Lane::zeroed()
            })
            .collect();
        // While there are too few subspaces to fill a launch, short ones split them sooner.
        let steps = (LOOP_ROUNDS / (table.rows.len() + MAX_COLUMNS)).min(if batch.len() < LANES { 16 } else { 128 });
        let results = self.gpu.launch(&lanes, steps, &self.view).map_err(|error| {
            self.gpu.bound.fail(error);
            StopReason::Interrupt
        })?;
        for (mut subspace, lane) in batch.into_iter().zip(&results) {
            harvest.steps += u64::from(lane.steps);
            for step in &lane.path[..lane.depth as usize] {
                subspace.free &= !(1 << (step % TAKEN));
                if step & TAKEN != 0 {
                    subspace.share /= 2.0;
                    self.open.push(subspace);
                    subspace.taken |= 1 << (step % TAKEN);
                }
            }
            match lane.status {
                PAUSED => self.open.push(subspace),
                COVERED => self.view.found(&self.cube(subspace), harvest),
                _ => {}
            }
        }
        Ok(())
    }

    fn open_parts(&self) -> usize {
        self.open.len()
    }

    fn open_share(&self) -> f64 {
        self.open.iter().map(|subspace| subspace.share).sum()
    }

    fn take_open(&mut self) -> Option<Subtask> {
        self.open.pop().map(|subspace| Subtask::from_row(&self.cube(subspace), subspace.share))
    }
}
