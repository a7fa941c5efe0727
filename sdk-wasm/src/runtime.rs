//! What a module without `std` must bring.

use core::alloc::{GlobalAlloc, Layout};
use core::arch::wasm32;

const PAGE_BYTES: usize = 1 << 16;

/// The core allocates nothing, but wasm-bindgen links `alloc`, which demands an allocator.
struct WholePages;

// SAFETY: each allocation gets new pages, which are aligned to more than any type needs.
unsafe impl GlobalAlloc for WholePages {
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        match wasm32::memory_grow(0, layout.size().div_ceil(PAGE_BYTES)) {
            usize::MAX => core::ptr::null_mut(),
            first_page => (first_page * PAGE_BYTES) as *mut u8,
        }
    }

    unsafe fn dealloc(&self, _: *mut u8, _: Layout) {}
}

#[global_allocator]
static ALLOCATOR: WholePages = WholePages;

#[panic_handler]
fn trap(_: &core::panic::PanicInfo) -> ! {
    wasm32::unreachable()
}
