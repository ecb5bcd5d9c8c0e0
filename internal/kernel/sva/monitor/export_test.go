package monitor

// LongestUnrolled lets a test make counters of short repetitions.
var LongestUnrolled = &longestUnrolled
