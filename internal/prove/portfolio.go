package prove

// The engines.
const (
	engineAuto  = "auto"
	engineRank  = "rank"
	engineBMC   = "bmc"
	engineIC3   = "ic3"
	engineKLive = "klive"
	engineRLive = "rlive"
)

// Engines lists the values of Options.Engine.
var Engines = []string{engineAuto, engineRank, engineBMC, engineIC3, engineKLive, engineRLive}
