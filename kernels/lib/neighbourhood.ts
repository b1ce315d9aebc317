// Every legal move of a decomposable graph with its change of score, kept up to date as the graph moves.
import { gain } from './edge-gain';
import { findCommon, flood, isLegal, joined, neighbours, pairCode, toggle } from './legal-moves';
import { ScoredGraph } from './scored-graph';
import { get, put } from './vector';
import { contains, item, listSet, putItem } from './vertex-sets';

@inline
function setMove(g: ScoredGraph, code: i32, change: f64): void {
  if (item(g.places, code) == 0) putItem(g.places, code, ++g.count);
  const place = item(g.places, code) - 1;
  putItem(g.codes, place, code);
  put(g.changes, place, change);
  put(g.weights, place, Math.exp(g.annealing * change));
}

/** The weights beyond `count` stay zero. */
@inline
function drop(g: ScoredGraph, i: i32, j: i32): void {
  const code = pairCode(g, i, j), place = item(g.places, code) - 1;
  if (place >= 0) {
    const last = --g.count, moved = item(g.codes, last);
    putItem(g.codes, place, moved);
    put(g.changes, place, get(g.changes, last));
    put(g.weights, place, get(g.weights, last));
    put(g.weights, last, 0);
    putItem(g.places, moved, place + 1);
    putItem(g.places, code, 0);
  }
}

/** Scores a legal move whose S the graph holds. */
export function admit(g: ScoredGraph, i: i32, j: i32): void {
  const own = gain(g, i, j);
  if (own == -Infinity) drop(g, i, j);
  else setMove(g, pairCode(g, i, j), joined(g, i, j) ? -own : own);
}

export function refresh(g: ScoredGraph, i: i32, j: i32): void {
  if (isLegal(g, i, j)) admit(g, i, j);
  else drop(g, i, j);
}

/** The pairs between the sides of u and v, which are legal exactly while {u, v} is absent. */
function across(g: ScoredGraph, u: i32, v: i32, legal: bool): void {
  findCommon(g, u, v);
  const nearCount = flood(g, u, u, u, g.near, g.unvisited), farCount = flood(g, v, v, v, g.far, g.unvisited);
  for (let a = 0; a < nearCount; a++)
    for (let b = 0; b < farCount; b++) {
      if (legal) admit(g, item(g.near, a), item(g.far, b));
      else drop(g, item(g.near, a), item(g.far, b));
    }
}

/** The pairs of `end` with the neighbours of `other`. After a deletion, those that may be added are all `across`. */
function around(g: ScoredGraph, end: i32, other: i32, sharedCount: i32, adding: bool): void {
  const count = listSet(neighbours(g, other), g.words, g.near);
  let flooded = 0;
  for (let k = 0; k < count; k++) {
    const vertex = item(g.near, k);
    if (vertex == end) continue;
    if (joined(g, end, vertex) || (adding && sharedCount > 30)) refresh(g, end, vertex);
    else if (!adding) drop(g, end, vertex);
    else {
      // This pair's common neighbours are `other` and a part of the move's S. Pairs with the same part share one flood.
      let part = 0;
      for (let m = 0; m < sharedCount; m++) part |= (<i32>joined(g, vertex, item(g.shared, m))) << m;
      let known = 0;
      while (known < flooded && item(g.parts, known) != part) known++;
      const separated = g.floods + <usize>(8 * known * g.words);
      if (known == flooded) {
        putItem(g.parts, flooded++, part);
        findCommon(g, end, vertex);
        flood(g, end, end, end, g.far, separated);
      }
      if (contains(separated, vertex) && findCommon(g, end, vertex) + 2 <= g.maxCliqueSize) admit(g, end, vertex);
      else drop(g, end, vertex);
    }
  }
}

/**
 * Toggles the edge {u, v}, whose common neighbours are S. Three kinds of pair can change, and no others: those that
 * S separates as it does u from v, those between one end and the other's neighbours, and those within S.
 */
export function makeMove(g: ScoredGraph, place: i32): void {
  const code = item(g.codes, place), change = get(g.changes, place);
  const u = code / g.size, v = code - u * g.size;
  const adding = !joined(g, u, v);
  findCommon(g, u, v);
  const sharedCount = listSet(g.commonSet, g.words, g.shared);
  if (adding) across(g, u, v, false);
  toggle(g, u, v);
  around(g, u, v, sharedCount, adding);
  around(g, v, u, sharedCount, adding);
  for (let a = 1; a < sharedCount; a++)
    for (let b = 0; b < a; b++) {
      if (adding) refresh(g, item(g.shared, b), item(g.shared, a));
      else drop(g, item(g.shared, b), item(g.shared, a));
    }
  if (!adding) across(g, u, v, true);
  setMove(g, code, -change);
}
