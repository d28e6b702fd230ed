"""The search for the best tree on the m groups of a table of quartets.

Nodes 0 .. m-1 are the groups, and the others have three neighbours. Moving a subtree
past one node changes only the quartets with a leaf in it and one on each of that
node's sides, so the gain of a move (SPR) is a sum of such steps. All moves of a tree
take O(m²) steps, most of which are remembered from the trees before it.
"""

import numpy as np

cimport cython
from libc.string cimport memset

from consensus.algorithms.species_tree._quartet_table cimport (
    MOST_GROUPS,
    QuartetTable,
    i128,
)
from consensus.trees._arrays cimport Arena, doubles, i32, int32s, u64


cdef enum:
    SEEN = 4096


cdef struct Node:
    i32 near[3]
    u64 side[3]  # the groups beyond each neighbour


cdef struct Shape:
    i128 score  # less that of the first tree
    Node node[2 * MOST_GROUPS]


cdef struct Step:
    # What a subtree gains by leaving `behind` for the first or second side ahead.
    i128 gain[2]
    u64 moved
    u64 behind
    u64 first
    double doubt  # the quartets of the better side, over those of staying


cdef struct Move:
    # The subtree in a slot of `node` goes to the edge in a slot of `target`.
    i128 gain
    i32 node
    i32 slot
    i32 target
    i32 target_slot


cdef inline u64 mixed(u64 x) noexcept nogil:
    x = (x ^ x >> 32) * 0x9E3779B97F4A7C15ULL
    x = (x ^ x >> 29) * 0xD6E8FEB86659FD93ULL
    return x ^ x >> 32


cdef inline i32 slot_of(Node* node, i32 neighbour) noexcept nogil:
    return (node.near[1] == neighbour) + 2 * (node.near[2] == neighbour)


@cython.final
cdef class Climber:
    cdef Arena arena
    cdef QuartetTable table
    cdef i32 m, nodes
    cdef u64 everything, state, step_mask
    cdef Shape tree
    cdef Step* steps
    cdef u64 seen[SEEN]

    def __cinit__(self, QuartetTable table, u64 seed):
        self.arena, self.table, self.state = Arena(), table, mixed(seed)
        self.m, self.nodes = table.m, 2 * table.m - 2
        self.everything = ~<u64>0 >> (64 - self.m)
        self.step_mask = (1 << int(16 * self.m * self.m).bit_length()) - 1
        self.steps = <Step*>self.arena.take(self.step_mask + 1, sizeof(Step))
        memset(self.steps, 0, (self.step_mask + 1) * sizeof(Step))

    cdef inline i32 draw(self, i32 choices) noexcept nogil:
        self.state += 0x9E3779B97F4A7C15ULL
        return <i32>((mixed(self.state) >> 32) * choices >> 32)

    cdef u64 fill_sides(self, i32 v, i32 origin) noexcept nogil:
        """Returns the groups beyond v. It recurses at most m deep."""
        if v < self.m:
            return <u64>1 << v
        cdef Node* node = &self.tree.node[v]
        cdef i32 back = slot_of(node, origin), a = (back + 1) % 3, b = (back + 2) % 3
        node.side[a] = self.fill_sides(node.near[a], v)
        node.side[b] = self.fill_sides(node.near[b], v)
        node.side[back] = self.everything ^ node.side[a] ^ node.side[b]
        return node.side[a] | node.side[b]

    cdef inline Step* step(self, u64 moved, u64 behind, u64 first) noexcept nogil:
        cdef u64 key = mixed(moved * 0xA0761D6478BD642FULL + mixed(behind) + first)
        cdef Step* step = self.steps + (key & self.step_mask)
        if step.moved == moved and step.behind == behind and step.first == first:
            return step
        cdef u64 second = self.everything ^ moved ^ behind ^ first
        cdef i128 stay = self.table.count(moved, behind, first, second)
        step.moved, step.behind, step.first = moved, behind, first
        step.gain[0] = self.table.count(moved, first, behind, second) - stay
        step.gain[1] = self.table.count(moved, second, behind, first) - stay
        cdef i128 better = step.gain[step.gain[1] > step.gain[0]]
        step.doubt = 1 + <double>better / <double>stay if stay else 1
        return step

    cdef inline Step* across(self, i32 v, i32 slot, i32* ahead) noexcept nogil:
        """The step over the inner edge in a slot of v, of the subtree in the next."""
        cdef Node* node = &self.tree.node[v]
        cdef u64 first = self.look_ahead(node.near[slot], v, ahead)
        return self.step(node.side[(slot + 1) % 3], node.side[(slot + 2) % 3], first)

    cdef inline u64 look_ahead(self, i32 v, i32 origin, i32* ahead) noexcept nogil:
        """The two slots that lead on from v. Returns the first one's groups."""
        cdef Node* node = &self.tree.node[v]
        cdef i32 back = slot_of(node, origin), a = (back + 1) % 3, b = (back + 2) % 3
        ahead[0], ahead[1] = (a, b) if node.side[a] < node.side[b] else (b, a)
        return node.side[ahead[0]]

    cdef void try_beyond(
        self, Move* best, u64 moved, u64 behind, i32 v, i32 origin, i128 gain
    ) noexcept nogil:
        if v < self.m:
            return
        cdef Node* node = &self.tree.node[v]
        cdef i32 ahead[2]
        cdef Step step = self.step(moved, behind, self.look_ahead(v, origin, ahead))[0]
        cdef i32 i
        for i in range(2):
            if gain + step.gain[i] > best.gain:
                best.gain = gain + step.gain[i]
                best.target, best.target_slot = v, ahead[i]
            self.try_beyond(
                best,
                moved,
                behind | node.side[ahead[1 - i]],
                node.near[ahead[i]],
                v,
                gain + step.gain[i],
            )

    cdef inline void relink(self, i32 v, i32 old, i32 new) noexcept nogil:
        self.tree.node[v].near[slot_of(&self.tree.node[v], old)] = new

    cdef void make(self, Move move) noexcept nogil:
        cdef Node* node = &self.tree.node[move.node]
        cdef i32 a = (move.slot + 1) % 3, b = (move.slot + 2) % 3
        cdef i32 far = self.tree.node[move.target].near[move.target_slot]
        self.relink(node.near[a], move.node, node.near[b])
        self.relink(node.near[b], move.node, node.near[a])
        self.relink(move.target, far, move.node)
        self.relink(far, move.target, move.node)
        node.near[a], node.near[b] = move.target, far
        self.tree.score += move.gain
        self.fill_sides(self.tree.node[0].near[0], 0)

    cdef bint interchange(self, i32 v, i32 slot, i32 choice) noexcept nogil:
        """Make one of an inner edge's two NNIs, or with -1 the better if it gains."""
        cdef i32 ahead[2]
        cdef Step* step = self.across(v, slot, ahead)
        if choice < 0:
            choice = step.gain[1] > step.gain[0]
            if step.gain[choice] <= 0:
                return False
        cdef i32 other = self.tree.node[v].near[slot]
        self.make(Move(step.gain[choice], v, (slot + 1) % 3, other, ahead[choice]))
        return True

    cdef bint interchange_all(self) noexcept nogil:
        cdef bint gained = False
        cdef i32 v, slot
        for v in range(self.m, self.nodes):
            for slot in range(3):
                if self.tree.node[v].near[slot] > v:
                    gained |= self.interchange(v, slot, -1)
        return gained

    cdef bint move_all(self) noexcept nogil:
        """Take each subtree to its best edge. Returns whether any moved."""
        cdef bint gained = False
        cdef i32 v, slot, a, b
        cdef Node* node
        cdef Move best
        for v in range(self.m, self.nodes):
            for slot in range(3):
                node, a, b = &self.tree.node[v], (slot + 1) % 3, (slot + 2) % 3
                best = Move(0, v, slot, -1, -1)
                self.try_beyond(&best, node.side[slot], node.side[a], node.near[b], v, 0)
                self.try_beyond(&best, node.side[slot], node.side[b], node.near[a], v, 0)
                if best.gain > 0:
                    self.make(best)
                    gained = True
        return gained

    cdef bint is_new(self) noexcept nogil:
        """Whether no climb has passed this tree lately. A false no only ends a climb."""
        cdef u64 key = 0
        cdef i32 v, slot
        for v in range(self.m, self.nodes):
            for slot in range(3):
                key += mixed(self.tree.node[v].side[slot])
        if self.seen[key % SEEN] == key:
            return False
        self.seen[key % SEEN] = key
        return True

    cdef void climb(self) noexcept nogil:
        """It always ends in a tree that no NNI improves."""
        while True:
            while self.interchange_all():
                pass
            if not (self.is_new() and self.move_all()):
                return

    cdef void perturb(self) noexcept nogil:
        """Random NNIs along a random walk, which favours the doubtful edges."""
        cdef i32 left = 2 + self.draw(6), v = self.m + self.draw(self.m - 2)
        cdef i32 ahead[2]
        cdef i32 slot, other
        cdef double doubt
        for _ in range(16 * left):
            slot = self.draw(3)
            other = self.tree.node[v].near[slot]
            if other < self.m:
                continue
            doubt = self.across(v, slot, ahead).doubt
            if self.draw(1024) < 1024 * doubt * doubt + 16:
                self.interchange(v, slot, self.draw(2))
                left -= 1
                if left == 0:
                    return
            v = other

    cdef void scramble(self) noexcept nogil:
        """Random NNIs all over the tree, on sure edges too."""
        cdef i32 v, slot
        for _ in range(3 * self.m * (1 + self.draw(4))):
            v, slot = self.m + self.draw(self.m - 2), self.draw(3)
            if self.tree.node[v].near[slot] >= self.m:
                self.interchange(v, slot, self.draw(2))

    cdef void search(self, i32 rounds, i32 starts) noexcept nogil:
        self.fill_sides(self.tree.node[0].near[0], 0)
        self.climb()
        cdef Shape best = self.tree, base = self.tree
        cdef bint afresh
        cdef i32 i
        for i in range(rounds * starts):
            afresh = i > 0 and i % rounds == 0
            if afresh:
                self.scramble()
            else:
                self.perturb()
            self.climb()
            if self.tree.score > best.score:
                best = self.tree
            # Half of the steps down are kept, to get over to other peaks.
            if afresh or self.tree.score >= base.score or self.draw(2):
                base = self.tree
            else:
                self.tree = base
        self.tree = best


def improve(QuartetTable table, neighbours, i32 rounds, i32 starts, u64 seed):
    """Climb from a tree, then perturb it and climb again for so many rounds.

    Each further start scrambles the tree, and has as many rounds.

    `neighbours` has three columns, of which a group uses the first and has -1 in the
    others. It is changed in place, and only for a higher score. Returns the gain, and
    in the same shape each inner edge's doubt: its better alternative's quartets over
    its own.
    """
    cdef Climber climber = Climber(table, seed)
    doubts = np.zeros(neighbours.shape)
    cdef double* doubt = doubles(doubts)
    cdef i32* near = int32s(neighbours)
    cdef i32 ahead[2]
    cdef i32 i
    with nogil:
        for i in range(3 * climber.nodes):
            climber.tree.node[i // 3].near[i % 3] = near[i]
        climber.search(rounds, starts)
        for i in range(3 * climber.nodes):
            near[i] = climber.tree.node[i // 3].near[i % 3]
            if min(i // 3, near[i]) >= climber.m:
                doubt[i] = climber.across(i // 3, i % 3, ahead).doubt
    cdef i128 gain = climber.tree.score
    return int(<u64>(gain >> 64)) << 64 | <u64>gain, doubts
