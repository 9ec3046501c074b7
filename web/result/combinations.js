// The results that combine others, each known by a key of its own.
import { difference } from "./difference.js";
import { criticalPoint, thermodynamics } from "./fit.js";
import { network } from "./network.js";
import { profile } from "./profile.js";

/** @param {Result | null} result @returns {Combination | undefined} */
export const combinationOf = (result) =>
  [difference, network, profile, thermodynamics, criticalPoint].find(({ key }) => result && key in result);
