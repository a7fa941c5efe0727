//! Makes the stored groups match what `partition` says, for the variants around a change.

use std::cmp::Reverse;
use std::collections::BTreeMap;

use foldhash::{HashMap, HashSet};
use vitalfew_grouping::{ALGORITHM_VERSION, Identity, partition};

use crate::sql::{Db, Json, values};
use crate::{Event, Result, Time};

/// The most variants that are looked at together. Older ones stay where they are.
const NEIGHBOURHOOD: usize = 2_000;
/// The group of a variant that has not been placed yet.
const UNPLACED: i64 = 0;

pub(super) struct Member {
    id: i64,
    group: i64,
    pinned: bool,
    count: i64,
    pub identity: Identity,
}

impl Member {
    /// A person's choice stands, and so does an older algorithm's until someone asks to regroup.
    fn is_fixed(&self) -> bool {
        self.pinned || (self.group != UNPLACED && self.identity.version != ALGORITHM_VERSION)
    }

    fn likeness(&self, other: &Self) -> impl Ord {
        (self.identity == other.identity, self.identity.fingerprint == other.identity.fingerprint, self.count, self.id)
    }
}

impl Db {
    /// Places variants, each given with the links that it has or had. Returns how many groups that made.
    pub(super) fn place(&mut self, project: i64, changed: &[(i64, Vec<u64>)], now: Time) -> Result<i64> {
        let (mut followed, mut placed, mut made) = (HashSet::default(), HashSet::default(), 0);
        for (variant, links) in changed {
            if placed.contains(variant) && links.iter().all(|link| followed.contains(link)) {
                continue;
            }
            let members = self.neighbourhood(project, *variant, links, &mut followed)?;
            placed.extend(members.iter().map(|member| member.id));
            made += self.reconcile(project, &members, now)?;
        }
        Ok(made)
    }

    fn neighbourhood(
        &mut self,
        project: i64,
        variant: i64,
        links: &[u64],
        followed: &mut HashSet<u64>,
    ) -> Result<Vec<Member>> {
        let mut members = self.members(project, &[variant])?;
        let mut found = HashSet::from_iter([variant]);
        let mut queued: HashSet<u64> = links.iter().copied().collect();
        let mut queue = std::collections::VecDeque::from(links.to_vec());
        while members.len() < NEIGHBOURHOOD
            && let Some(link) = queue.pop_front()
        {
            let mut ids = self.linked_variants(project, link, NEIGHBOURHOOD)?;
            ids.retain(|id| found.insert(*id));
            ids.truncate(NEIGHBOURHOOD - members.len());
            for member in self.members(project, &ids)? {
                queue.extend(member.identity.links().into_iter().filter(|link| queued.insert(*link)));
                members.push(member);
            }
        }
        followed.extend(queued);
        Ok(members)
    }

    /// The latest variants that have a link.
    pub(super) fn linked_variants(&mut self, project: i64, link: u64, limit: usize) -> Result<Vec<i64>> {
        let sql = "SELECT variant FROM variant_links WHERE project = $1 AND link = $2 ORDER BY created DESC LIMIT $3";
        self.all(sql, &values![project, link as i64, limit as i64])
    }

    pub(super) fn members(&mut self, project: i64, ids: &[i64]) -> Result<Vec<Member>> {
        let mut members = Vec::with_capacity(ids.len());
        if !ids.is_empty() {
            self.each(
                "SELECT v.id, v.group_id, v.pinned, v.count, d.identity FROM variants v
                 JOIN variant_details d ON d.project = v.project AND d.id = v.id WHERE v.project = $1 AND v.id = ANY($2)",
                &values![project, ids],
                |(id, group, pinned, count, Json(identity))| members.push(Member { id, group, pinned, count, identity }),
            )?;
        }
        Ok(members)
    }

    fn reconcile(&mut self, project: i64, members: &[Member], now: Time) -> Result<i64> {
        let clusters = partition(&members.iter().map(|member| &member.identity).collect::<Vec<_>>());
        let sets: Vec<Vec<&Member>> =
            clusters.iter().map(|cluster| cluster.members.iter().map(|index| &members[*index]).collect()).collect();
        let heirs = heirs(&sets);
        let (mut moves, mut new_groups, mut made) = (Vec::new(), Vec::new(), 0);
        for (index, (set, cluster)) in sets.iter().zip(&clusters).enumerate() {
            let (fixed, free): (Vec<&Member>, Vec<&Member>) = set.iter().partition(|member| member.is_fixed());
            if !fixed.is_empty() {
                for member in free {
                    let nearest = fixed.iter().max_by_key(|other| other.likeness(member));
                    moves.extend(nearest.map(|nearest| (member, nearest.group)));
                }
                continue;
            }
            let Some(best) = set.iter().max_by_key(|member| (member.identity.evidence, member.count, member.id)) else {
                continue;
            };
            let inherited =
                set.iter().map(|member| member.group).filter(|group| heirs.get(group) == Some(&index)).min();
            let group = match inherited {
                Some(group) => group,
                None => {
                    let parent = set.iter().filter(|member| member.group != UNPLACED).max_by_key(|member| member.count);
                    let group = self.add_group(project, best.id, parent.map(|member| member.group))?;
                    new_groups.extend(parent.is_none().then_some(group));
                    made += 1;
                    group
                }
            };
            let describe = "UPDATE groups SET culprit = $3, reason = $4
                            WHERE project = $1 AND id = $2 AND (culprit <> $3 OR reason <> $4)";
            self.execute(describe, &values![project, group, &best.identity.culprit, &cluster.reason])?;
            moves.extend(set.iter().map(|member| (*member, group)));
        }

        let mut routes: BTreeMap<(i64, i64), Vec<i64>> = BTreeMap::new();
        for (member, group) in moves.into_iter().filter(|(member, group)| member.group != *group) {
            routes.entry((member.group, group)).or_default().push(member.id);
        }
        self.move_variants(project, &routes, now)?;
        self.queue_alerts(project, Event::New, &new_groups, now)?;
        Ok(made)
    }
}

/// For each group, the set that holds most of it and so keeps its id. A group with fixed members has no heir.
fn heirs(sets: &[Vec<&Member>]) -> HashMap<i64, usize> {
    let mut shares: BTreeMap<(i64, usize), i64> = BTreeMap::new();
    let mut taken = HashSet::from_iter([UNPLACED]);
    for (index, set) in sets.iter().enumerate() {
        for member in set {
            *shares.entry((member.group, index)).or_default() += member.count.max(1);
            taken.extend(member.is_fixed().then_some(member.group));
        }
    }
    let mut shares = Vec::from_iter(shares);
    shares.sort_by_key(|(_, share)| Reverse(*share));
    shares.into_iter().map(|(owner, _)| owner).filter(|(group, _)| taken.insert(*group)).collect()
}
