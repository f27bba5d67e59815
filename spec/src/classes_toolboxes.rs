//! # Fixed-point arrays and linear models
//!
//! Fixed-point arrays, and the linear models of the Control System Toolbox.
//!
//! Properties are found as for the [other built-in classes](crate::classes).
//!
//! Status: observed only, in files that MATLAB wrote. MathWorks documents how to use these classes,
//! but not how they are stored.

/// # `embedded.fi`
///
/// An array of fixed-point numbers, as one object.
///
/// Each number is its integer × `SlopeAdjustmentFactor` × 2^`FixedExponent` + `Bias`.
pub struct FixedPoint;

impl FixedPoint {
    /// The name of the class.
    pub const CLASS: &str = "embedded.fi";
    /// The integers, of an integer class, real or complex, in the size of the array. If
    /// `WordLength` exceeds the bits of that class, each number takes as many elements as it needs,
    /// the lowest first, and the first dimension is that many times longer. Join them, and keep the
    /// low `WordLength` bits: the top element is not sign-extended.
    pub const INTEGERS: &str = "intarray";
    /// One `logical`: whether the integers are in two's complement, with bit `WordLength` − 1 as
    /// the sign.
    pub const IS_SIGNED: &str = "Signed";
    /// One whole number: the bits in each integer.
    pub const WORD_LENGTH: &str = "WordLength";
    /// One whole number: the power of two in the scale. It is minus the fraction length.
    pub const EXPONENT: &str = "FixedExponent";
    /// One `double`: the rest of the scale, usually 1.
    pub const SLOPE_FACTOR: &str = "SlopeAdjustmentFactor";
    /// One `double`: what is added, usually 0. A complex array with another bias has not been seen.
    pub const BIAS: &str = "Bias";
    /// Text, in either case: `Fixed`, `double`, `single` or `boolean`.
    pub const DATA_TYPE: &str = "DataType";
    /// Not a property, but the `DataType`, in lower case, of an array that holds integers.
    pub const FIXED_TYPE: &str = "fixed";
    /// Text: how a `Fixed` array is scaled.
    pub const SCALING: &str = "Scaling";
    /// Not a property, but the values of `Scaling` for which the formula holds.
    pub const KNOWN_SCALINGS: [&str; 2] = ["BinaryPoint", "SlopeBias"];
    /// Not a property, but the values of `DataType`, in lower case, with which `intarray` holds the
    /// numbers themselves. The scale is then 1, and the bias 0.
    pub const UNSCALED_TYPES: [&str; 3] = ["double", "single", "boolean"];
}

/// # Linear models
///
/// What `ss`, `tf`, `zpk` and `frd` all store. Each is one object, which MATLAB shows as outputs by
/// inputs.
///
/// Internal delays add rows and columns to the arrays in `Data_`. So those are the model's own only
/// if they have as many outputs and inputs as `IOSize_` says.
pub struct LinearModel;

impl LinearModel {
    /// Two whole numbers: the outputs and the inputs.
    pub const SIZE: &str = "IOSize_";
    /// One object or struct with the numbers of the model. For an array of models it is an array,
    /// whose size follows the outputs and inputs in the size that MATLAB shows.
    pub const DATA: &str = "Data_";
    /// In `Data_`: one `double`, the time between samples. It is 0 for continuous time, and −1 if
    /// it is not specified.
    pub const SAMPLE_TIME: &str = "Ts";
    /// In `Data_`: a 1×1 struct of delays, in time units, or in samples if time is discrete. Any
    /// field may be absent.
    pub const DELAY: &str = "Delay";
    /// In `Delay`: a `double` column with the delay of each input.
    pub const INPUT_DELAY: &str = "Input";
    /// In `Delay`: a `double` column with the delay of each output.
    pub const OUTPUT_DELAY: &str = "Output";
    /// In `Delay`: `double`, outputs by inputs, the further delay from each input to each output.
    pub const PAIR_DELAY: &str = "IO";
    /// A cell or a `string` array with a text for each input. It is empty or absent if none has a
    /// name.
    pub const INPUT_NAMES: &str = "InputName_";
    /// A cell or a `string` array with a text for each output. It is empty or absent if none has a
    /// name.
    pub const OUTPUT_NAMES: &str = "OutputName_";
    /// Text: the unit of time. It is empty or absent for seconds.
    pub const TIME_UNIT: &str = "TimeUnit_";
}

/// # `ss`
///
/// A linear model as E x′ = A x + B u and y = C x + D u, for states x, inputs u and outputs y.
pub struct StateSpace;

impl StateSpace {
    /// The name of the class.
    pub const CLASS: &str = "ss";
    /// In `Data_`: `double`, states by states.
    pub const A: &str = "a";
    /// In `Data_`: `double`, states by inputs.
    pub const B: &str = "b";
    /// In `Data_`: `double`, outputs by states.
    pub const C: &str = "c";
    /// In `Data_`: `double`, outputs by inputs.
    pub const D: &str = "d";
    /// In `Data_`: `double`, states by states, or `[]` for the identity.
    pub const E: &str = "e";
    /// In `Data_`: a cell or a `string` array with a text for each state. It is empty or absent if
    /// none has a name.
    pub const STATE_NAMES: &str = "StateName";
}

/// # `tf`
///
/// A linear model as a ratio of polynomials from each input to each output.
pub struct TransferFunction;

impl TransferFunction {
    /// The name of the class.
    pub const CLASS: &str = "tf";
    /// In `Data_`: a cell, outputs by inputs. Each holds a `double` row of coefficients, the
    /// highest power first.
    pub const NUMERATORS: &str = "num";
    /// In `Data_`: a cell of the same form.
    pub const DENOMINATORS: &str = "den";
}

/// # `zpk`
///
/// A linear model as zeros, poles and a gain from each input to each output.
pub struct ZerosAndPoles;

impl ZerosAndPoles {
    /// The name of the class.
    pub const CLASS: &str = "zpk";
    /// In `Data_`: a cell, outputs by inputs. Each holds a `double` column of zeros, which may be
    /// complex or empty.
    pub const ZEROS: &str = "z";
    /// In `Data_`: a cell of the same form, with the poles.
    pub const POLES: &str = "p";
    /// In `Data_`: `double`, outputs by inputs.
    pub const GAINS: &str = "k";
}

/// # `frd`
///
/// A linear model as its response at some frequencies.
pub struct FrequencyResponse;

impl FrequencyResponse {
    /// The name of the class.
    pub const CLASS: &str = "frd";
    /// In `Data_`: a `double` column of frequencies.
    pub const FREQUENCIES: &str = "Frequency";
    /// In `Data_`: `double`, usually complex, outputs by inputs by frequencies.
    pub const RESPONSE: &str = "Response";
    /// In `Data_`: text, the unit of the frequencies. It may be absent.
    pub const DATA_UNIT: &str = "FreqUnits";
    /// Text: the unit of the frequencies, if `Data_` has none. It may be absent.
    pub const UNIT: &str = "FrequencyUnit_";
}
