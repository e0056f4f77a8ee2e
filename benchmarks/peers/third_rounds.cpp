// `third-rounds` at n = 5 in plain C++, with no symmetry: on every network with rankings cut at the sink, from every
// sink component, does some order of the one allowed round end in a spanning tree? Node 0 is the sink.
#include <algorithm>
#include <array>
#include <cstdio>
#include <vector>

constexpr int N = 5, NONE = -1;
using Ranking = std::vector<int>;
using PerNode = std::array<int, N>;

static std::vector<Ranking> rankings[N];
static const Ranking *network[N];
static PerNode arcs;
static long cases, failures;

static void list_rankings(int node, Ranking ranking) {
    if (!ranking.empty()) rankings[node].push_back(ranking);
    if (!ranking.empty() && ranking.back() == 0) return;
    for (int hop = 0; hop < N; hop++) {
        if (hop == node || std::count(ranking.begin(), ranking.end(), hop)) continue;
        ranking.push_back(hop);
        list_rankings(node, ranking);
        ranking.pop_back();
    }
}

// The mask of the node's path, or 0 if it has none.
static int path_of(const PerNode &hops, int node) {
    int path = 1;
    for (; node > 0 && !(path >> node & 1); node = hops[node]) path |= 1 << node;
    return node == 0 ? path : 0;
}

static bool some_order_delivers(const PerNode &start) {
    std::array<int, N - 1> order = {1, 2, 3, 4};
    do {
        PerNode paths = start, hops = {};
        for (int node : order) {
            hops[node] = NONE;
            for (int hop : *network[node]) {
                if (paths[hop] && !(paths[hop] >> node & 1)) { hops[node] = hop; break; }
            }
            paths[node] = hops[node] == NONE ? 0 : paths[hops[node]] | 1 << node;
        }
        if (std::all_of(order.begin(), order.end(), [&](int node) { return path_of(hops, node); })) return true;
    } while (std::next_permutation(order.begin(), order.end()));
    return false;
}

static void try_starts(PerNode &hops, int node) {
    if (node < N) {
        for (hops[node] = NONE; hops[node] < N; hops[node]++) {
            if (hops[node] == NONE || arcs[node] >> hops[node] & 1) try_starts(hops, node + 1);
        }
        return;
    }
    PerNode paths = {1};
    for (node = 1; node < N; node++) {
        paths[node] = path_of(hops, node);
        if (hops[node] != NONE && !paths[node]) return;
    }
    cases++;
    failures += !some_order_delivers(paths);
}

static void try_networks(int node) {
    if (node < N) {
        for (const Ranking &ranking : rankings[node]) {
            network[node] = &ranking;
            // A start may use an arc that was cut below the sink.
            arcs[node] = ranking.back() == 0 ? (1 << N) - 1 - (1 << node) : 0;
            for (int hop : ranking) arcs[node] |= 1 << hop;
            try_networks(node + 1);
        }
        return;
    }
    int connected = 1;
    for (int step = 0; step < N * N; step++) connected |= (arcs[step % N] & connected ? 1 : 0) << step % N;
    PerNode hops = {};
    if (connected == (1 << N) - 1) try_starts(hops, 1);
}

int main() {
    for (int node = 1; node < N; node++) list_rankings(node, {});
    try_networks(1);
    std::printf("cases: %ld\nfailures: %ld\n", cases, failures);
}
