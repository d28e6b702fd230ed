"""Phase 1 of Maj_Rule_Plus. The loop is compiled because it runs once per tree."""

import numpy as np

from consensus.algorithms.clusters._compatible cimport CONFLICTS, OCCURS, Comparer
from consensus.trees._arrays cimport (
    Arena,
    ForestView,
    TreeView,
    forest_view,
    i32,
    i64,
    int32s,
    tree_at,
    u8,
)


def phase_1(forests, i32 n, i32 resolved):
    """(leaves, start, stop) of a tree that holds every majority (+) cluster, in O(kn).

    The trees come forest by forest, and all weigh the same. T starts as a star, so the
    first round of step 3 does the figure's steps 1 and 2.
    """
    cdef ForestView trees
    cdef Comparer comparer = Comparer(n)
    cdef Arena arena = Arena()
    cdef u8* relation = <u8*>arena.take(n + 1, 1) + 1
    cdef i32* count = arena.ints(n)
    cdef i32* new_count = arena.ints(n)
    cdef i32* from_tj = arena.ints(n)
    cdef i32* from_t = arena.ints(n)
    rows = np.tile(np.arange(n, dtype=np.int32), (6, 1))
    cdef i32* cells = int32s(rows)
    cdef TreeView t = TreeView(n, 0, cells, cells + n, cells + 2 * n)
    cdef TreeView merged = TreeView(n, 0, cells + 3 * n, cells + 4 * n, cells + 5 * n)
    cdef TreeView tj
    cdef i32 v, kept, shared, fitting
    cdef i64 j
    for forest in forests:
        trees = forest_view(forest)
        with nogil:
            for j in range(trees.k):
                tj = tree_at(&trees, j)
                if tj.m == resolved:
                    comparer.index(t)
                else:
                    comparer.rank_leaves(t)
                comparer.relate(tj, tj.m == resolved, relation)
                kept = shared = 0
                for v in range(t.m):
                    # Step 3.1: update the counter.
                    shared += relation[v] == OCCURS
                    count[kept] = (
                        count[v] + (relation[v] == OCCURS) - (relation[v] == CONFLICTS)
                    )
                    # Step 3.2: delete the node if its counter is 0.
                    t.start[kept] = t.start[v]
                    t.stop[kept] = t.stop[v]
                    kept += count[kept] > 0
                t.m = kept
                if shared == tj.m or t.m == resolved:
                    continue
                # Step 3.3: insert the clusters of Tj that are compatible with T.
                comparer.rank_leaves(tj)
                comparer.one_way_compatible(t, relation)
                fitting = 0
                for v in range(tj.m):
                    fitting += relation[v]
                if fitting == shared:
                    continue
                comparer.merge_trees(t, relation, &merged, from_tj, from_t)
                for v in range(merged.m):
                    new_count[v] = count[from_t[v]] if from_t[v] >= 0 else 1
                t, merged = merged, t
                count, new_count = new_count, count
    leaves, start, stop = rows[:3] if t.leaves == cells else rows[3:]
    return leaves, start[:t.m], stop[:t.m]
