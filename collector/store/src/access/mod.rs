//! Who may do what. Secrets are stored only as hashes.

mod accounts;
mod passes;
mod salts;
mod tokens;

pub use accounts::{Account, Member, Role};
pub use passes::{Invitation, PassKind};
pub use tokens::{Right, Token};

fn hash_of(secret: &str) -> Vec<u8> {
    use sha2::Digest;
    sha2::Sha256::digest(secret).to_vec()
}
