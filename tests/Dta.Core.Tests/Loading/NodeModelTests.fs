module Dta.Core.Tests.NodeModelTests

open System
open Dta.Core
open FsCheck.Xunit
open Xunit

/// One junction in one step. Senders come first among the cells, and each receiver is restricted to its room.
type private Crossing =
    {
        Capacities: float[]
        InOrder: bool[]
        Rooms: float[]
        ByCapacity: bool
        /// Sender, receiver and want.
        Turns: (int * int * float)[]
    }

let private flows (crossing: Crossing) =
    let senders, receivers = crossing.Capacities.Length, crossing.Rooms.Length

    let byCell value =
        Array.create (senders + receivers) value

    let restrictions =
        crossing.Rooms
        |> Array.map (fun room -> [| { Start = 0; End = 1; Value = room } |])

    let network =
        Network.create
            (byCell CellRole.Road)
            (Array.append crossing.Capacities (Array.create receivers 100.0))
            (Array.create (senders + receivers) 1000.0)
            (Array.create (senders + receivers) 1.0)
            [||]
            (crossing.Turns |> Array.map (fun (from, _, _) -> from))
            (crossing.Turns |> Array.map (fun (_, into, _) -> senders + into))
        |> Network.withChanges
            (Array.append (Array.create senders [||]) restrictions)
            (Array.create (senders + receivers) [||])
        |> Network.withJunctions crossing.ByCapacity (Array.append crossing.InOrder (Array.create receivers false))

    let want = crossing.Turns |> Array.map (fun (_, _, wanted) -> wanted)
    let pass = Array.zeroCreate want.Length
    let occupancy = network.Leaving |> Array.map (Array.sumBy (Array.get want))
    NodeModel(network).Apply(0, occupancy, want, pass)
    Array.map2 (*) want pass

let private assertFlows (expected: float list) (crossing: Crossing) =
    Assert.Equal<float list>(expected, flows crossing |> Array.map (fun flow -> Math.Round(flow, 9)) |> List.ofArray)

let private crossing (senders: (float * bool) list) (rooms: float list) (turns: (int * int * float) list) =
    {
        Capacities = senders |> List.map fst |> Array.ofList
        InOrder = senders |> List.map snd |> Array.ofList
        Rooms = Array.ofList rooms
        ByCapacity = true
        Turns = Array.ofList turns
    }

[<Fact>]
let ``a full merge is shared by capacity, and what one cannot use goes to the others`` () =
    let merge wants =
        crossing [ 6, false; 3, false; 3, false ] [ 4 ] (wants |> List.mapi (fun from want -> from, 0, want))

    assertFlows [ 2; 1; 1 ] (merge [ 9; 9; 9 ])
    assertFlows [ 2.4; 1.2; 0.4 ] (merge [ 9; 9; 0.4 ])

[<Fact>]
let ``capacity that a merge refuses goes to the road's other branch`` () =
    // The first road asks for 3 and 3. The merge gives it 2 of 4, so its other branch may have 4 of its 6.
    crossing [ 6, false; 6, false ] [ 4; 4 ] [ 0, 0, 8; 0, 1, 8; 1, 0, 8 ]
    |> assertFlows [ 2; 4; 2 ]

[<Fact>]
let ``a blocked branch holds up a road in order, unless less than one vehicle waits for it`` () =
    let exit room want =
        crossing [ 6, true ] [ room; 6 ] [ 0, 0, want; 0, 1, 4 ]

    assertFlows [ 0.5; 1 ] (exit 0.5 2)
    assertFlows [ 0; 0 ] (exit 0 1)
    assertFlows [ 0; 4 ] (exit 0 0.99)

[<Fact>]
let ``room that a held-up road cannot use goes to its rival`` () =
    // The ramp lets a quarter pass, so the first road takes 1 of the merge's 4.
    crossing [ 6, true; 6, false ] [ 0.5; 4 ] [ 0, 0, 2; 0, 1, 4; 1, 1, 9 ]
    |> assertFlows [ 0.5; 1; 3 ]

[<Fact>]
let ``a road in order shares a merge by demand in proportion to what is sent`` () =
    // Sends are 3 and 1, for room of 3.
    { crossing [ 6, true; 6, false ] [ 3; 6 ] [ 0, 0, 4; 0, 1, 1; 1, 0, 1 ] with ByCapacity = false }
    |> assertFlows [ 2.25; 0.5625; 0.75 ]

[<Fact>]
let ``roads that hold each other up fill both exits`` () =
    crossing [ 6, true; 6, true ] [ 1.5; 1.5 ] [ 0, 0, 4; 0, 1, 2; 1, 0, 2; 1, 1, 4 ]
    |> assertFlows [ 1; 0.5; 0.5; 1 ]

let private randomCrossing (seed: int) =
    let random = Random seed
    let senders, receivers = random.Next(1, 5), random.Next(1, 5)

    let amount (most: float) =
        if random.Next 6 = 0 then 0.0 else most * random.NextDouble()

    let byCapacity = random.Next 4 > 0

    {
        Capacities = Array.init senders (fun _ -> 1.0 + 5.0 * random.NextDouble())
        // Without either option a junction has the plain rule, which may leave room unused.
        InOrder = Array.init senders (fun from -> random.Next 2 = 0 || (from = 0 && not byCapacity))
        Rooms = Array.init (receivers + 1) (fun _ -> amount 6.0)
        ByCapacity = byCapacity
        Turns =
            [|
                for from in 0 .. senders - 1 do
                    for into in 0..receivers do
                        if from = 0 || random.Next 3 > 0 then
                            from, into, amount 6.0
            |]
    }

[<Literal>]
let private Slack = 1e-8

/// The flows, and the totals by sender and by receiver.
let private totals (crossing: Crossing) =
    let flow = flows crossing

    let sent, taken =
        Array.zeroCreate crossing.Capacities.Length, Array.zeroCreate crossing.Rooms.Length

    for turn, (from, into, _) in Array.indexed crossing.Turns do
        sent[from] <- sent[from] + flow[turn]
        taken[into] <- taken[into] + flow[turn]

    flow, sent, taken

[<Property(MaxTest = 2000, EndSize = 1_000_000, Replay = "1,3")>]
let ``no limit is broken`` (seed: int) =
    let crossing = randomCrossing seed
    let flow, sent, taken = totals crossing

    let within =
        Array.forall2 (fun value limit -> value >= 0.0 && value <= limit + Slack)

    within flow (crossing.Turns |> Array.map (fun (_, _, want) -> want))
    && within sent crossing.Capacities
    && within taken crossing.Rooms

[<Property(MaxTest = 2000, EndSize = 1_000_000, Replay = "2,3")>]
let ``no room is left that a vehicle could take`` (seed: int) =
    let crossing = randomCrossing seed
    let flow, sent, taken = totals crossing

    let isFull into =
        taken[into] >= crossing.Rooms[into] - Slack

    let isHeldUp sender =
        crossing.InOrder[sender]
        && crossing.Turns
           |> Array.exists (fun (from, into, want) -> from = sender && want >= 1.0 && isFull into)

    (crossing.Turns, flow)
    ||> Array.forall2 (fun (from, into, want) flow ->
        flow >= want - Slack
        || sent[from] >= crossing.Capacities[from] - Slack
        || isFull into
        || isHeldUp from)

[<Property(MaxTest = 2000, EndSize = 1_000_000, Replay = "3,3")>]
let ``the branches of a road in order pass the same part`` (seed: int) =
    let crossing = randomCrossing seed

    Array.zip crossing.Turns (flows crossing)
    |> Array.filter (fun ((from, _, want), _) -> crossing.InOrder[from] && want >= 1.0)
    |> Array.groupBy (fun ((from, _, _), _) -> from)
    |> Array.forall (fun (_, turns) ->
        let parts = turns |> Array.map (fun ((_, _, want), flow) -> flow / want)
        Array.max parts - Array.min parts < Slack)

[<Property(MaxTest = 2000, EndSize = 1_000_000, Replay = "4,3")>]
let ``the order of the connectors makes no difference`` (seed: int) =
    let crossing = randomCrossing seed

    let order =
        Array.init crossing.Turns.Length id |> Array.randomShuffleWith (Random seed)

    let flow = flows crossing

    (order, flows { crossing with Turns = order |> Array.map (Array.get crossing.Turns) })
    ||> Array.forall2 (fun turn shuffled -> abs (flow[turn] - shuffled) < Slack)
