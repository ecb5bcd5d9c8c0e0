// Package verilog turns SystemVerilog files into tokens, after chapters 5 and 22 of
// IEEE 1800-2017.
//
// [Preprocess] works in two stages. The first obeys directives and expands macros as
// text, and notes the place from which each stretch came. The second is the lexer of
// [Lex]. So a macro may supply any part of a token, as in `W'd3. [Text] is the way back.
//
// Nothing that could change a design's meaning is dropped in silence. What is not
// modelled is an [Error], and what translate_off hides is kept in [Unit.Hidden].
//
// Where the standard leaves room:
//
//   - Only the translate_off comments that Yosys 0.23 obeys hide anything. Directives
//     act in a hidden stretch, but an undefined macro, a missing file or a stray
//     character is no error there.
//   - A conditional must end in the file or macro in which it begins.
//   - `undefineall leaves the macros of [Options].
//   - Pasting comes before expansion. Only if the pasted name is no macro is the part
//     before the seam tried.
//   - A comment that is put together by macros is refused, since tools disagree on it, unless
//     one macro has all of it, between /* and */.
//
// [MaxDepth], [MaxExpansion], [MaxIncludes] and [MaxTokens] bound the work.
package verilog
