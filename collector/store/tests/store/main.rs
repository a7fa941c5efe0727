mod ageing;
mod counts_add_up;
mod decisions_last;
mod spikes;
mod support;
