//! Sorts identities into groups.
//!
//! A hash cannot do this alone: engines word and place one mistake differently, and minified bugs look alike.
//! So variants are first gathered into throw sites within each build, where positions can be compared, and
//! the sites are then matched across builds. Two sites of one build stay two bugs.

mod across_builds;
mod clusters;
mod helpers;
mod reason;
mod rules;
mod strays;
mod within_build;

use std::collections::{BTreeMap, HashMap};

use crate::identity::{Identity, Standing};
use crate::mark::Mark;
use crate::site::Site;
use clusters::{Clusters, Forest};

/// Identities that are one bug.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Cluster {
    /// Indexes into the input, ascending.
    pub members: Vec<usize>,
    /// One plain sentence on why they are together.
    pub reason: String,
}

/// An identity, with the frame that it is blamed on once the others have been seen.
#[derive(Clone, Copy)]
struct Node<'a> {
    identity: &'a Identity,
    depth: usize,
    standing: Standing,
}

impl<'a> Node<'a> {
    fn site(&self) -> Option<&'a Site> {
        self.identity.sites.get(self.depth)
    }

    fn callers(&self) -> &'a [Site] {
        self.identity.sites.get(self.depth + 1..).unwrap_or(&[])
    }

    /// The name of the nearest caller that has one.
    fn caller(&self) -> Mark {
        match self.depth {
            0 => self.identity.caller,
            _ => self.callers().iter().take(2).map(|site| site.name).find(|&name| name != 0).unwrap_or(0),
        }
    }
}

/// The clusters, in the order of their first members.
///
/// Neither the order of the input nor repeats in it matter, and identities that no chain of shared
/// [`links`](Identity::links) connects do not affect each other.
pub fn partition(identities: &[&Identity]) -> Vec<Cluster> {
    let mut order: Vec<usize> = (0..identities.len()).collect();
    order.sort_by_key(|&index| identities[index]);
    let repeats: Vec<&[usize]> = order.chunk_by(|&a, &b| identities[a] == identities[b]).collect();
    let distinct: Vec<&Identity> = repeats.iter().map(|indexes| identities[indexes[0]]).collect();

    let mut found = Vec::new();
    for component in components(&distinct) {
        let mut nodes: Vec<Node> = component
            .iter()
            .map(|&index| Node { identity: distinct[index], depth: 0, standing: distinct[index].standing })
            .collect();
        helpers::shift_blame(&mut nodes);
        let mut clusters = Clusters::new(&nodes);
        within_build::join(&nodes, &mut clusters);
        across_builds::join(&nodes, &mut clusters);
        strays::join(&nodes, &mut clusters);
        for cluster in clusters.into_sets() {
            let mut members: Vec<usize> = cluster.iter().flat_map(|&node| repeats[component[node]]).copied().collect();
            members.sort_unstable();
            found.push(Cluster { members, reason: reason::explain(cluster.iter().map(|&node| &nodes[node])) });
        }
    }
    found.sort_by_key(|cluster| cluster.members[0]);
    found
}

fn components(identities: &[&Identity]) -> Vec<Vec<usize>> {
    let mut forest = Forest::new(identities.len());
    let mut first_holders = HashMap::new();
    for (index, identity) in identities.iter().enumerate() {
        for link in identity.links() {
            forest.join(index, *first_holders.entry(link).or_insert(index));
        }
    }
    forest.into_sets()
}

/// The indexes of the nodes that have each key, in the order of the keys.
fn by_key<'a, K: Ord>(nodes: &[Node<'a>], key: impl Fn(&Node<'a>) -> Option<K>) -> BTreeMap<K, Vec<usize>> {
    let mut buckets: BTreeMap<K, Vec<usize>> = BTreeMap::new();
    for (index, node) in nodes.iter().enumerate() {
        if let Some(key) = key(node) {
            buckets.entry(key).or_default().push(index);
        }
    }
    buckets
}
