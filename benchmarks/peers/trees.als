// Union, Skeleton and the claims of examples/my_lemma.py for Alloy. Nodes are ordered with the sink first, and the
// spanning tree's parents come before their children, which loses nothing and spares the solver the other numberings.
open util/ordering[Node]

sig Node { arcs: set Node, prefers: Node -> Node, parent: lone Node }

fact rankings {
  no first.arcs
  all v: Node | let out = v.arcs, order = v.prefers {
    v not in out
    order in out -> out
    no order & iden
    order.order in order
    out -> out in order + ~order + iden
  }
}

fact spanningTree {
  no first.parent
  all v: Node - first | one v.parent and v.parent in v.arcs & v.prevs
}

fun subtree[tree: Node -> Node, v: Node, within: set Node]: set Node { v + ^(within <: tree).v }

pred stronglyStable[tree: Node -> Node, on: set Node] {
  all v: on - first | v.arcs - subtree[tree, v, on] - v.tree in (v.tree).(v.prefers)
}

one sig Case { a, b, members: set Node, extension: Node -> lone Node }

pred unionPremise { stronglyStable[parent, Case.a] and stronglyStable[parent, Case.b] }

// Case.a is the paper's set, Case.extension its T', and the part of that on Case.members its T.
pred skeletonPremise {
  let held = Case.a, inside = Case.members, whole = Case.extension {
    whole in arcs
    Node in *whole.first
    first + inside.whole in inside
    stronglyStable[parent, held]
    all root: held | no root.parent & held implies let piece = subtree[parent, root, held] |
      no piece & inside or (piece in inside and piece <: parent in whole)
  }
}

pred stable[tree: Node -> Node] { all v: Node - first | v.arcs - *tree.v - v.tree in (v.tree).(v.prefers) }

// With Not-me filters, a neighbour is valid if its path reaches the sink and avoids the chooser.
pred equilibrium[tree: Node -> Node] {
  all v: Node - first | let valid = { w: v.arcs | first in w.*tree and v not in w.*tree } |
    v.tree in valid and valid - v.tree in (v.tree).(v.prefers)
}

pred twoStableTrees { stable[parent] and Case.extension in arcs and Node in *(Case.extension).first and stable[Case.extension] }

check stable_is_equilibrium { stable[parent] implies equilibrium[parent] } for exactly 10 Node, 0 Int
check stable_is_unique { twoStableTrees implies parent = Case.extension } for exactly 3 Node, 0 Int
run stable_is_equilibriumMet { stable[parent] } for exactly 10 Node, 0 Int

check union { unionPremise implies stronglyStable[parent, Case.a + Case.b] } for exactly 10 Node, 0 Int
check skeleton { skeletonPremise implies stronglyStable[Case.extension, Case.a & Case.members] } for exactly 10 Node, 0 Int
run unionMet { unionPremise and some Case.a - Case.b - first } for exactly 10 Node, 0 Int
run skeletonMet { skeletonPremise and some Case.a & Case.members - first } for exactly 10 Node, 0 Int
