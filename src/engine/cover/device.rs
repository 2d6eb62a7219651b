//! The GPU, with the search's shader loaded.
//!
//! wgpu panics when a device runs out of memory, unless it has a handler, and in a few calls even then. Those calls are
//! avoided, and the first fault is kept. It fails every later search, since the device is opened only once.

use std::sync::mpsc::{self, RecvTimeoutError};
use std::sync::{Arc, OnceLock};
use std::time::{Duration, Instant};

use crate::error::{Error, Result};

/// The results are looked for after an eighth of the wait so far, but no sooner than this.
const SHORTEST_NAP: Duration = Duration::from_micros(100);
const NAP_DIVISOR: u32 = 8;

pub(super) struct Device {
    pub(super) name: String,
    pub(super) device: wgpu::Device,
    pub(super) queue: wgpu::Queue,
    pub(super) pipeline: wgpu::ComputePipeline,
    fault: Arc<OnceLock<String>>,
}

fn failure(cause: impl std::fmt::Display) -> Error {
    Error::io("engine gpu", std::io::Error::other(cause.to_string()))
}

impl Device {
    /// The best adapter, opened once.
    pub(super) fn shared() -> Result<&'static Self> {
        static DEVICE: OnceLock<Result<Device, String>> = OnceLock::new();
        let device = DEVICE.get_or_init(Self::open).as_ref().map_err(failure)?;
        device.check().map(|()| device)
    }

    fn open() -> Result<Self, String> {
        let instance = wgpu::Instance::new(wgpu::InstanceDescriptor::new_without_display_handle_from_env());
        let wanted = wgpu::RequestAdapterOptions {
            power_preference: wgpu::PowerPreference::HighPerformance,
            ..Default::default()
        };
        let adapter = pollster::block_on(instance.request_adapter(&wanted))
            .map_err(|_| "no GPU adapter was found; it needs a Vulkan, Metal or DirectX 12 driver")?;
        let (device, queue) = pollster::block_on(adapter.request_device(&wgpu::DeviceDescriptor::default()))
            .map_err(|error| error.to_string())?;
        let fault = watch(&device);
        let module = device.create_shader_module(wgpu::include_wgsl!("search.wgsl"));
        let pipeline = device.create_compute_pipeline(&wgpu::ComputePipelineDescriptor {
            label: None,
            layout: None,
            module: &module,
            entry_point: Some("search"),
            compilation_options: Default::default(),
            cache: None,
        });
        Ok(Self { name: adapter.get_info().name, device, queue, pipeline, fault })
    }

    /// Fails if any call so far has.
    pub(super) fn check(&self) -> Result<()> {
        self.fault.get().map_or(Ok(()), |fault| Err(failure(fault)))
    }

    pub(super) fn buffer(&self, bytes: usize, usage: wgpu::BufferUsages) -> Result<wgpu::Buffer> {
        let wanted = wgpu::BufferDescriptor { label: None, size: bytes as u64, usage, mapped_at_creation: false };
        let buffer = self.device.create_buffer(&wanted);
        self.check().map(|()| buffer)
    }

    /// The first bytes of a buffer, once the work that has been submitted is done.
    pub(super) fn read<T: bytemuck::Pod>(&self, buffer: &wgpu::Buffer, bytes: u64) -> Result<Vec<T>> {
        self.check()?;
        let (sender, mapping) = mpsc::channel();
        buffer.slice(..bytes).map_async(wgpu::MapMode::Read, move |mapped| _ = sender.send(mapped));
        let started = Instant::now();
        let mapped = loop {
            // An empty submission looks for finished work as `poll` does, which panics if the device is lost meanwhile.
            self.queue.submit([]);
            self.check()?;
            match mapping.recv_timeout((started.elapsed() / NAP_DIVISOR).max(SHORTEST_NAP)) {
                Err(RecvTimeoutError::Timeout) => {}
                ended => break ended,
            }
        };
        mapped.map_err(failure)?.map_err(failure)?;
        let items = bytemuck::pod_collect_to_vec(&buffer.slice(..bytes).get_mapped_range().map_err(failure)?);
        buffer.unmap();
        self.check().map(|()| items)
    }
}

/// Where the device's first fault will be described.
fn watch(device: &wgpu::Device) -> Arc<OnceLock<String>> {
    let fault = Arc::new(OnceLock::new());
    let on_error = Arc::clone(&fault);
    device.on_uncaptured_error(Arc::new(move |error| {
        on_error.get_or_init(|| match error {
            wgpu::Error::OutOfMemory { .. } => "the GPU has run out of memory".into(),
            error => {
                format!("the GPU has failed: {}", error.to_string().split_whitespace().collect::<Vec<_>>().join(" "))
            }
        });
    }));
    let on_loss = Arc::clone(&fault);
    device.set_device_lost_callback(move |_, cause| {
        on_loss.get_or_init(|| format!("the GPU was lost: {cause}"));
    });
    fault
}

#[cfg(test)]
mod tests {
    use super::*;

    const READABLE: wgpu::BufferUsages = wgpu::BufferUsages::MAP_READ.union(wgpu::BufferUsages::COPY_DST);

    #[test]
    #[ignore = "needs a GPU adapter"]
    fn the_gpu_refuses_a_buffer_with_an_error() {
        let device = Device::open().unwrap();
        let too_many = device.device.limits().max_buffer_size as usize + 4;
        assert!(device.buffer(too_many, READABLE).unwrap_err().to_string().contains("the GPU has failed"));
    }

    #[test]
    #[ignore = "needs a GPU adapter"]
    fn the_gpu_is_lost_with_an_error() {
        let device = Device::open().unwrap();
        let buffer = device.buffer(4, READABLE).unwrap();
        device.queue.write_buffer(&buffer, 0, &[1, 2, 3, 4]);
        assert_eq!(device.read::<u8>(&buffer, 4).unwrap(), [1, 2, 3, 4]);
        device.device.destroy();
        assert!(device.read::<u8>(&buffer, 4).unwrap_err().to_string().starts_with("engine gpu: "));
    }
}
