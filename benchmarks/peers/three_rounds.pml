/* `three-rounds` at n = 5 for Spin: every network with rankings cut at the sink, every feasible clear set, and one
   tie-break (the lowest number first). Node 0 is the sink, and sets are masks. It is one atomic process, so Spin
   stores no intermediate state. */

#define N 5
#define ALL ((1 << N) - 1)
#define BIT(x) (1 << (x))
#define HAS(set, x) ((set >> (x)) & 1)

byte rank[N * N], length[N], arcs[N], start;
hidden byte v, w, i, round, choice, before, found, home, clear, seeded, red, blue, activated, packets, moved, level, anchor;
hidden byte hop[N], joined[N], joins;

c_decl {
    \#include <stdlib.h>
    static long cases;
    static void report(void) { printf("cases: %ld\n", cases); }
}

/* choice := the best neighbour of v in `among`, or v if there is none. */
inline best(among) {
    choice = v; i = 0;
    do
    :: i < length[v] && !HAS((among), rank[v * N + i]) -> i++
    :: i < length[v] && HAS((among), rank[v * N + i]) -> choice = rank[v * N + i]; break
    :: else -> break
    od
}

/* found := `seed`, with every node that `joining` keeps letting in. */
inline close(seed, joining) {
    found = seed; before = 0;
    do
    :: found != before -> before = found; for (v : 1 .. N - 1) { found = found | ((joining) -> BIT(v) : 0) }
    :: else -> break
    od
}

inline activate() {
    best(clear);
    hop[v] = choice;
    clear = (choice == v -> clear & ~BIT(v) : clear | BIT(v));
    activated = activated | BIT(v)
}

/* Activate the first-class descendants of `anchor`, the nearest first. */
inline outwards() {
    level = BIT(anchor);
    do
    :: level ->
        found = level; level = 0;
        for (v : 1 .. N - 1) {
            if
            :: v != anchor && HAS(found, rank[v * N]) -> activate(); level = level | BIT(v)
            :: else
            fi
        }
    :: else -> break
    od
}

inline colour() {
    seeded = 0;
    for (w : 1 .. N - 1) {
        v = w;
        for (i : 1 .. N) { v = (v == 0 -> 0 : rank[v * N]) }
        if
        :: v -> for (i : 1 .. N) { v = rank[v * N]; seeded = seeded | (HAS(clear, v) -> BIT(w) : 0) }
        :: else
        fi
    }
    blue = seeded;
    do
    :: red = 1; before = 0; joins = 0;
        do
        :: red != before ->
            before = red;
            for (v : 1 .. N - 1) {
                if
                :: !HAS((red | blue), v) ->
                    best(red | blue | clear);
                    if
                    :: HAS(red, choice) -> red = red | BIT(v); joined[joins] = v; joins++
                    :: else
                    fi
                :: else
                fi
            }
        :: else -> break
        od;
        if
        :: (ALL & ~red) == blue -> break
        :: else -> blue = ALL & ~red
        fi
    od
}

inline play() {
    colour();
    home = clear; activated = 1; anchor = 0;
    outwards();
    for (anchor : 1 .. N - 1) {
        w = 0; v = anchor;
        if
        :: HAS((seeded & home & ~activated), anchor) -> for (i : 1 .. N) { v = rank[v * N]; w = w | (v == anchor) }
        :: else
        fi;
        if
        :: w -> outwards(); v = anchor; activate()
        :: else
        fi
    }
    do
    :: blue & ~activated ->
        before = activated;
        for (v : 1 .. N - 1) {
            best(clear);
            if
            :: HAS((blue & ~activated), v) && choice != v && HAS(blue, choice) -> activate()
            :: else
            fi
        }
        assert(activated != before)
    :: else -> break
    od;
    for (w : 1 .. joins) {
        v = joined[w - 1];
        if
        :: !HAS(activated, v) -> activate()
        :: else
        fi
    }
    /* n hops, then once round the cycle, where the adversary may leave a packet anywhere. */
    moved = 0;
    for (w : 1 .. N - 1) {
        if
        :: HAS(packets, w) ->
            v = w;
            for (i : 1 .. N) { v = hop[v] }
            do
            :: v && !HAS(moved, v) -> moved = moved | BIT(v); v = hop[v]
            :: else -> break
            od
        :: else
        fi
    }
    packets = moved;
    close(1, HAS(found, hop[v]));
    clear = found
}

#define may_rank(x) (x != node && !(arcs[node] & (1 | BIT(x))))
#define append(x) d_step { rank[node * N + length[node]] = x; length[node]++; arcs[node] = arcs[node] | BIT(x) }

active proctype network() {
    byte node = 1; bool connected;
    atomic {
        do
        :: node < N ->
            if
            :: length[node] > 0 -> node++
            :: may_rank(0) -> append(0)
            :: may_rank(1) -> append(1)
            :: may_rank(2) -> append(2)
            :: may_rank(3) -> append(3)
            :: may_rank(4) -> append(4)
            fi
        :: else -> break
        od;
        skip;
        d_step { close(1, arcs[v] & found); connected = found == ALL }
        if
        :: connected ->
            select (start : 0 .. ALL / 2);
            skip;
            d_step {
                clear = 2 * start + 1;
                close(1, HAS(clear, v) && arcs[v] & found);
                if
                :: found == clear ->
                    c_code { if (!cases++) atexit(report); };
                    packets = ALL - 1; round = 0;
                    do
                    :: packets && round < 3 -> play(); round++
                    :: else -> break
                    od;
                    assert(packets == 0)
                :: else
                fi
            }
        :: else
        fi;
        skip;
        /* One final state for all cases. */
        d_step { start = 0; node = 0; connected = 0; for (i : 0 .. N * N - 1) { rank[i] = 0; length[i % N] = 0; arcs[i % N] = 0 } }
    }
}
