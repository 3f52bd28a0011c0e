// What a panel and its webview say to each other.

import type { Handle, Move, PlayPosition, Verdict, WayOut, Witness } from "../protocol";

/** A graph with more arrows gets a quicker layout, and labels only around the current state. */
export const crowdedEdges = 70;

export type Picture = { kind: "pending" } | { kind: "drawn"; svg: string } | { kind: "missing"; reason: string };

export interface ConflictLink {
  name: string | null;
  text: string;
  /** Counts from 1. */
  line: number;
}

/** All that the webview shows. */
export interface View {
  /** Differs from one result to the next. */
  serial: number;
  title: string;
  verdict?: Verdict;
  summary: string;
  stale: boolean;
  handle?: Handle;
  conflict: ConflictLink[];
  waysOut?: WayOut[];
  /** The explanation, as the command line prints it. */
  report?: string;
  picture: Picture;
  witnesses: Witness[];
  position?: PlayPosition;
  canUndo: boolean;
  /** Why the last action failed. */
  error: string | null;
}

export type Action =
  | { kind: "ready" | "refresh" | "export" | "undo" | "reset" }
  | { kind: "move"; move: Move }
  | { kind: "reveal"; entry: number };

/** A whole view, or the keys of it that have changed. */
export type Update = { replace: View } | { merge: Partial<View> };
