/// The one rule that turns what vehicles want into what the cells let through. It replaces (4-1) to (4-6) and
/// (6-7) to (6-14), which have no rule for merges.
module Dta.Core.LoadingRule


/// From `occupancy` by cell and `want` by connector (red lights not yet applied), fills `pass` by connector with the
/// part of its want that flows. `room` and `offered` are scratch space by cell.
let apply
    (network: Network)
    (step: int)
    (occupancy: float[])
    (want: float[])
    (room: float[])
    (offered: float[])
    (pass: float[])
    : unit =
    let into = network.To

    for cell in 0 .. room.Length - 1 do
        room[cell] <- CellLimits.room network cell step occupancy[cell]
        offered[cell] <- 0.0

    // Until the last loop, `pass` holds what each connector sends.
    for cell in 0 .. room.Length - 1 do
        if occupancy[cell] > 0.0 then
            let leaving = network.Leaving[cell]
            let limit = CellLimits.outflow network cell step
            let mutable sent = 0.0

            for connector in leaving do
                let space = room[into[connector]]
                let send = if want[connector] < space then want[connector] else space
                pass[connector] <- send
                sent <- sent + send

            let scale = if sent > limit then limit / sent else 1.0

            for connector in leaving do
                let send = pass[connector] * scale
                pass[connector] <- send
                offered[into[connector]] <- offered[into[connector]] + send

    for connector in 0 .. pass.Length - 1 do
        let wanted = want[connector]

        if wanted > 0.0 then
            let cell = into[connector]
            let send = pass[connector]

            let flow =
                if offered[cell] > room[cell] then send * (room[cell] / offered[cell]) else send

            pass[connector] <- if flow >= wanted then 1.0 else flow / wanted
        else
            pass[connector] <- 1.0
