import { grown } from '../core/structures/column.js';

// A node is the place of its slot's row in `nodes`. Row 0 stands for no node, and takes the writes meant for none.
const RANK = 0;
const CHILD = 1;
const SIBLING = 2;
/** The place of the link that points here: the parent's CHILD, or the SIBLING of the one before. */
const HOLDER = 3;
const TITLE = 4;
const WIDTH = 5;
const NIL = 0;

/** For each title, its stored chunks by rank, lowest first: pairing heaps that share one table of slots. */
export class TitleHeaps {
  private nodes = new Int32Array(8 * WIDTH);
  private roots = new Int32Array(8);

  has(title: number): boolean {
    return title < this.roots.length && this.roots[title] !== NIL;
  }

  /** The slot with the lowest rank in a title that has had one, or NONE. */
  first(title: number): number {
    return ((this.roots[title] / WIDTH) | 0) - 1;
  }

  add(title: number, slot: number, rank: number): void {
    const node = (slot + 1) * WIDTH;
    if (node + WIDTH > this.nodes.length) this.nodes = grown(this.nodes, node + WIDTH);
    if (title >= this.roots.length) this.roots = grown(this.roots, title + 1);
    const { nodes, roots } = this;
    nodes[node + RANK] = rank;
    nodes[node + CHILD] = NIL;
    nodes[node + TITLE] = title;
    roots[title] = roots[title] === NIL ? node : meld(nodes, roots[title], node);
  }

  /** Returns the slot's title. */
  remove(slot: number): number {
    const { nodes, roots } = this;
    const node = (slot + 1) * WIDTH;
    const title = nodes[node + TITLE];
    const child = nodes[node + CHILD];
    const rest = child === NIL || nodes[child + SIBLING] === NIL ? child : meldAll(nodes, child);
    if (node === roots[title]) roots[title] = rest;
    else this.replace(title, node, rest);
    return title;
  }

  /** Cuts out a node that is not the root, and puts back `rest`, the heap of its children. */
  private replace(title: number, node: number, rest: number): void {
    const { nodes, roots } = this;
    const holder = nodes[node + HOLDER];
    const sibling = nodes[node + SIBLING];
    nodes[holder] = sibling;
    nodes[sibling + HOLDER] = holder;
    if (rest !== NIL) roots[title] = meld(nodes, roots[title], rest);
  }
}

function meld(nodes: Int32Array, a: number, b: number): number {
  const parent = nodes[b + RANK] < nodes[a + RANK] ? b : a;
  const child = a ^ b ^ parent;
  const sibling = nodes[parent + CHILD];
  nodes[child + SIBLING] = sibling;
  nodes[child + HOLDER] = parent + CHILD;
  nodes[sibling + HOLDER] = child + SIBLING;
  nodes[parent + CHILD] = child;
  return parent;
}

/** Melds a row of siblings: in pairs from the left, then all from the right. */
function meldAll(nodes: Int32Array, first: number): number {
  let pairs = NIL;
  for (let a = first; a !== NIL; ) {
    const b = nodes[a + SIBLING];
    const rest = b === NIL ? NIL : nodes[b + SIBLING];
    const pair = b === NIL ? a : meld(nodes, a, b);
    nodes[pair + SIBLING] = pairs;
    pairs = pair;
    a = rest;
  }
  let root = pairs;
  for (let next = nodes[root + SIBLING]; next !== NIL; ) {
    const rest = nodes[next + SIBLING];
    root = meld(nodes, root, next);
    next = rest;
  }
  return root;
}
