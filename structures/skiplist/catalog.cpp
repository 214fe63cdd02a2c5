#include "skiplist/catalog.hpp"

using namespace hindsight::structures;

HINDSIGHT_SET(WithScans<EagerTaggedOrdered>, "skiplist/eager-tagged-ordered",
              "Unlinks singly, mark in the pointer, levels in order");
HINDSIGHT_SET(WithScans<EagerTaggedShuffled>, "skiplist/eager-tagged-shuffled",
              "Unlinks singly, mark in the pointer, levels shuffled");
HINDSIGHT_SET(WithScans<EagerBoxedOrdered>, "skiplist/eager-boxed-ordered",
              "Unlinks singly, mark in a record, levels in order");
HINDSIGHT_SET(WithScans<EagerBoxedShuffled>, "skiplist/eager-boxed-shuffled",
              "Unlinks singly, mark in a record, levels shuffled");
HINDSIGHT_SET(WithScans<LazyTaggedOrdered>, "skiplist/lazy-tagged-ordered",
              "Unlinks runs, mark in the pointer, levels in order");
HINDSIGHT_SET(WithScans<LazyTaggedShuffled>, "skiplist/lazy-tagged-shuffled",
              "Unlinks runs, mark in the pointer, levels shuffled");
HINDSIGHT_SET(WithScans<LazyBoxedOrdered>, "skiplist/lazy-boxed-ordered",
              "Unlinks runs, mark in a record, levels in order");
HINDSIGHT_SET(WithScans<LazyBoxedShuffled>, "skiplist/lazy-boxed-shuffled",
              "Unlinks runs, mark in a record, levels shuffled");
HINDSIGHT_SET(WithScans<EagerTaggedOrdered>, "skiplist/herlihy-shavit",
              "Herlihy and Shavit's: eager, tagged and ordered");
HINDSIGHT_SET(WithScans<MichaelList>, "skiplist/michael", "Michael's list: eager, with one level");
HINDSIGHT_SET(WithScans<HarrisList>, "skiplist/harris", "Harris's list: lazy, with one level");
