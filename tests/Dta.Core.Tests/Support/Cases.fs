/// Scenarios for the core's tests, validated by the facade like any other.
module Dta.Core.Tests.Cases

open Dta

let builtIn name = Scenario.BuiltIn(name).Core

let build (builder: ScenarioBuilder) = builder.Build().Core
