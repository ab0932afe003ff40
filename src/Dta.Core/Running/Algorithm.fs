namespace Dta.Core

/// What the driver lends to a running method, so that the core needs no clock of its own.
type IRunContext =
    abstract Threads: int
    /// Infinite without a time limit.
    abstract SecondsLeft: float
    /// True once the time is up or the user cancelled. A long step should then return early.
    abstract Interrupted: bool

/// Whether a method's own rule has ended it, and which.
type Ending =
    | Running = 0
    | Done = 1
    | GapReached = 2
    | IterationLimit = 3
    | Stalled = 4

/// How far a method has come. Totals are in vehicle steps, and NaN where the method has none.
type Reading =
    {
        Iteration: int
        Plan: float
        Bound: float
        Gap: float
        /// More columns for the history, with the unit in the name.
        Details: struct (string * float)[]
    }

/// A method as the driver sees it. `Step` may be a batch of iterations.
type IAlgorithm<'State> =
    abstract Init: context: IRunContext -> 'State
    abstract Step: context: IRunContext * state: 'State -> 'State
    abstract Read: state: 'State -> Reading
    abstract Ending: state: 'State -> Ending

/// A method whose state the driver can save between steps. Going on from the bytes ends as an unbroken run does. They
/// are valid only for the same scenario and options, which the checkpoint's seal makes sure of.
type IResumable<'State> =
    abstract Save: state: 'State -> byte[]
    abstract Restore: context: IRunContext * saved: byte[] -> 'State

module RunContext =
    /// No time limit and no cancellation.
    let unlimited (threads: int) : IRunContext =
        { new IRunContext with
            member _.Threads = threads
            member _.SecondsLeft = infinity
            member _.Interrupted = false
        }
