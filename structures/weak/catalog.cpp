#include "weak/catalog.hpp"

using namespace hindsight::structures;

HINDSIGHT_SET(WeakSkipList<>, "weak/skiplist", "Herlihy and Shavit's skip list, with no seq_cst");
HINDSIGHT_SET(WeakHarrisList<>, "weak/harris", "Harris's list, with no seq_cst");
HINDSIGHT_MAP(WeakLsm<>, "weak/lsm", "The lock-free LSM tree, with no seq_cst");
HINDSIGHT_MAP(WeakBwTree<>, "weak/bwtree", "The Bw-tree, with no seq_cst");
HINDSIGHT_MAP(AsMap<HazardMap<>>, "weak/hazard-map", "Copy-on-write table under hazard pointers");
HINDSIGHT_MAP(AsMap<SeqlockMap<>>, "weak/seqlock-map", "Relaxed atomics under a sequence lock");
