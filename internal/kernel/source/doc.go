// Package source reads input files in the forms in which people save them.
//
// [ReadFile] undoes compression, and [Text] undoes text encodings and foreign
// line ends. Both go by content, never by a file's name. A file may hold
// [MaxSize] bytes, before and after it is decompressed.
package source
