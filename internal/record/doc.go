// Package record is the stage that turns a spec into stored measurements. The code is in the folders below.
//
// Package spec reads the YAML and checks it. A spec lays out a grid of cells, one for each data set,
// variant and point of a sweep.
//
// Package runner plans those cells for this machine, and skips the ones that it cannot hold. It tunes a cell's
// step and then takes samples, each of which is one run of a solver. It goes in rounds over all
// cells of all specs, so that the machine's drift shows in the scatter of each cell's samples.
//
// Package outside runs a variant that is a command, and scores what it reports. Package median says
// how often a short run is repeated, for commands and built-in solvers alike.
//
// Package store keeps a record for each cell, and a manifest for each experiment that lists its records.
// A record's key covers all that could change its samples: settings, data, build and machine.
// So a rerun measures only what is missing. Stored files must open in every later release.
//
// Package theory has the papers' bounds. It belongs here because a bound needs the data, which
// the later stages never see. The runner stores it beside the samples.
package record
