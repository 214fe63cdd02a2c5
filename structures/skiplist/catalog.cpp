#include "skiplist/catalog.hpp"

using namespace hindsight::structures;

HINDSIGHT_SET(EagerTaggedOrdered, "skiplist/eager-tagged-ordered",
              "Unlinks singly, mark in the pointer, levels in order");
HINDSIGHT_SET(EagerTaggedShuffled, "skiplist/eager-tagged-shuffled",
              "Unlinks singly, mark in the pointer, levels shuffled");
HINDSIGHT_SET(EagerBoxedOrdered, "skiplist/eager-boxed-ordered",
              "Unlinks singly, mark in a record, levels in order");
HINDSIGHT_SET(EagerBoxedShuffled, "skiplist/eager-boxed-shuffled",
              "Unlinks singly, mark in a record, levels shuffled");
HINDSIGHT_SET(LazyTaggedOrdered, "skiplist/lazy-tagged-ordered",
              "Unlinks runs, mark in the pointer, levels in order");
HINDSIGHT_SET(LazyTaggedShuffled, "skiplist/lazy-tagged-shuffled",
              "Unlinks runs, mark in the pointer, levels shuffled");
HINDSIGHT_SET(LazyBoxedOrdered, "skiplist/lazy-boxed-ordered",
              "Unlinks runs, mark in a record, levels in order");
HINDSIGHT_SET(LazyBoxedShuffled, "skiplist/lazy-boxed-shuffled",
              "Unlinks runs, mark in a record, levels shuffled");
HINDSIGHT_SET(EagerTaggedOrdered, "skiplist/herlihy-shavit",
              "Herlihy and Shavit's: eager, tagged and ordered");
HINDSIGHT_SET(MichaelList, "skiplist/michael", "Michael's list: eager, with one level");
HINDSIGHT_SET(HarrisList, "skiplist/harris", "Harris's list: lazy, with one level");
