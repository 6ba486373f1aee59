//! The constants that were set by trial, each with its reason. Those in other files only bound the
//! work, or follow from a definition.

/// A row is linked to this many. Weights fall with rank, so the far ones only steady a border.
pub const NEIGHBOURS: usize = 30;
/// In flat data fewer neighbours are as steady, and do not reach over the gaps of thin shapes. They
/// also do for large data, which moves in cells. With still fewer, chance would break a long line.
pub const FEW_NEIGHBOURS: usize = 20;
/// Data is large from this many distinct rows. Under that, a sample saves less than it costs.
pub const LARGE_ROWS: usize = 40_000;
/// Rows are flat up to this intrinsic dimension, which takes in curves and surfaces with their
/// noise. There the test of a valley is at its keenest, and silhouettes would cut up any shape.
pub const FLAT_DIMENSION: f64 = 2.6;
/// A distance is a gap from this many times the local scale. In a plane, the last neighbour is
/// about three times as far as the third.
pub const GAP: f64 = 4.0;

/// The statistic from which a valley is real. One population passes it about once in a hundred.
pub const THRESHOLD: f64 = 7.0;
/// A chosen boundary is kept from this separation, since its level as a whole has been found real.
pub const NEAR_MISS: f64 = 0.9;
/// It takes this many rows a column to show a covariance. An estimate is drawn towards a plainer
/// one as if that many rows spoke for it.
pub const ROWS_PER_COLUMN: f64 = 3.0;
/// A valley is a plain gap if the means are this many times the sum of the spreads apart. Two equal
/// Gaussians then put 3 rows in 100,000 on the wrong side.
pub const PLAIN_CONTRAST: f64 = 4.0;
/// Two sides with this share of their variance on the line between them hide no valley from it.
pub const LINE_SHARE: f64 = 0.7;
/// A side is long, and so may be curved, if its middle is over this many edges from the boundary.
pub const LONG_LAYERS: usize = 2;
/// A neck must be this many times thinner than both sides, and more if they are very long.
/// Modularity cuts one cloud where its edges happen to be weak, and a long one has more of those.
pub const NECK: f64 = 4.0;
/// In large data, a boundary is tested on all rows if it has under this share of the weight that
/// crosses the widest place in each side.
pub const THIN_BOUNDARY: f32 = 0.7;
/// A step of a sweep takes in the whole front. Over more steps than this, the front would run ahead
/// along a sparse fringe and seem wider than the shape.
pub const MOST_WHOLE_STEPS: usize = 6;
/// So in a longer side, a step takes only the rows with this part of the greatest enclosure, which
/// is the share of a row's weight that lies behind the front.
pub const FRONT_SHARE: f32 = 0.3;

/// The mean support of cuts through one population.
pub const CHANCE_SUPPORT: f64 = 0.3;
/// Without a single real valley, some level's support must pass chance by this, over the root of
/// its number of boundaries. That is about two standard errors.
pub const POOLED_MARGIN: f64 = 0.4;
/// The waist between any two pieces of a cloud shows ever more with its size, so the margin grows
/// to double at this many observations. With more, the margin holds only for flat rows.
pub const FEW_OBSERVATIONS: f64 = 1000.0;
/// Rows that vary in more directions than this are not taken for one curved shape.
pub const MANY_DIRECTIONS: f64 = 4.0;
/// There a level is also real if it is this much more distinct than the same level of one cloud.
/// One population is so about three times in a thousand.
pub const CLOUD_MARGIN: f64 = 0.25;
/// A level is a candidate from this support, so that most rows lie by a valley.
pub const LEAST_SUPPORT: f64 = 0.5;
/// The weight of the support in a score. More would favour the coarse levels, whose boundaries have
/// more rows to show a valley.
pub const SUPPORT_WEIGHT: f64 = 0.25;
/// Among clusterings of one count, what the logarithm of the cut weight costs. It keeps borders in
/// gaps, where modularity alone would even out the sizes.
pub const CUT_COST: f64 = 0.1;
/// A Gaussian border may cut this many times the weight of the graph's own, which was chosen to be
/// thin. One that cuts more runs through a bent shape.
pub const CUT_GROWTH: f64 = 2.0;
/// A level that scores this much less is taken to be e times less likely to be the one wanted.
pub const SCORE_SCALE: f64 = 0.12;
/// The layout averages over the graph this often.
pub const LAYOUT_STEPS: usize = 10;
/// That would flatten small data, which has at most this many steps for the root of its rows.
pub const STEPS_BY_ROOT: f64 = 0.3;
/// Segments of one population may have this many times the least sum of squares that was found.
pub const LOOSEST_SEGMENTS: f64 = 1.04;
/// Many ways to cut without valleys score about the same. The tree's own cut has this head start,
/// times the support that it lacks, so that a new call with a count stays close to it.
pub const HEAD_START: f64 = 0.2;
