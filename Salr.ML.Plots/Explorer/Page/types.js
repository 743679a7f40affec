// The data that PageData.cs writes into the page. Binary fields are base 64, and little-endian.

/**
 * @typedef {object} PageData
 * @property {string} key Under which the browser keeps this tree's edits.
 * @property {string[]} files
 * @property {string[]} steps What was done to the columns before they were clustered.
 * @property {string[]} warnings
 * @property {number} clusters How many the model is cut into.
 * @property {number} doubtfulStability
 * @property {number} unlabelled The rows that lack a feature.
 * @property {number} allFeatures The model's, of which a wide table shows only some.
 * @property {FeatureData[]} features
 * @property {FeatureData[]} others Columns of numbers that were not clustered on.
 * @property {NodeData[]} nodes In the order of their numbers, from 1.
 * @property {number[]} leaves Their numbers, from left to right. The map's rows come in this order too.
 * @property {ExperimentData} experiment
 * @property {MapData} map
 * @property {GalleryData | null} gallery
 */

/**
 * @typedef {object} FeatureData
 * @property {string} name
 * @property {number} low The start of its colour scale.
 * @property {number} high The end of its colour scale.
 * @property {number} origin The value of code 0.
 * @property {number} step The value from one code to the next.
 * @property {string} codes 16 bits for each row of the map; all are set where it has no value.
 */

/**
 * @typedef {object} NodeData
 * @property {number} parent 0 at the root.
 * @property {string} name The automatic one.
 * @property {string | null} given The user's name, if the model holds one.
 * @property {number | null} stability
 * @property {number} trained Its training rows, by which clusters are numbered.
 * @property {number} mapped A leaf's rows on the map.
 * @property {number[] | null} means A leaf's mean of each feature, over all its rows.
 * @property {({ fold: number, p: number | null } | null)[] | null} tests For each group, against the control.
 */

/**
 * @typedef {object} ExperimentData
 * @property {string | null} groupColumn
 * @property {string[]} groups The control, if there is one, comes first.
 * @property {boolean} hasControl
 * @property {number} rate The false discovery rate at which a change is called found.
 * @property {SampleData[]} samples
 */

/**
 * @typedef {object} SampleData
 * @property {string} name
 * @property {number} group Its index, or -1.
 * @property {string | null} plate
 * @property {string | null} well
 * @property {number[]} counts All its rows in each leaf, from left to right.
 */

/**
 * @typedef {object} MapData
 * @property {string} x 16 bits a row.
 * @property {string} y 16 bits a row, on the same scale.
 * @property {string} samples 32 bits a row.
 * @property {number} neighbours How many of a row's nearest were checked.
 * @property {number} kept The share of those that are its nearest on the map too.
 * @property {number} keptByComponents The same for the first two principal components.
 */

/**
 * @typedef {object} GalleryData
 * @property {number} side A tile's, in its own pixels.
 * @property {number} binning The image's pixels along one of a tile's.
 * @property {boolean} isColor Whether the channels are red, green and blue.
 * @property {{ name: string, low: number, high: number }[]} channels
 * @property {CellData[]} cells The most typical of each leaf come first.
 */

/**
 * @typedef {object} CellData
 * @property {number} leaf
 * @property {string} image
 * @property {number} x
 * @property {number} y
 * @property {string} outline An SVG path in the image's pixels, or nothing.
 * @property {string} pixels Channel after channel, a byte each: the square root of its place on the channel's scale.
 */

export {};
