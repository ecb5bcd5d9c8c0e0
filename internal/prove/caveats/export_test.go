package caveats

var Misreadings = misreadings
