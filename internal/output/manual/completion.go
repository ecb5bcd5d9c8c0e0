package manual

import (
	"fmt"
	"strings"

	"github.com/urfave/cli/v2"

	"github.com/headway-hw/headway/internal/front/option"
)

// Bash returns a script that needs neither the bash-completion package nor a bash newer than 3.2.
func Bash(app *cli.App) string {
	var commands []string
	var cases strings.Builder
	for _, command := range app.VisibleCommands() {
		commands = append(commands, command.Name)
		flags, valued := []string{"--help"}, []string{}
		for _, o := range options(command) {
			flags = append(flags, o.names...)
			if o.value != "" {
				valued = append(valued, o.names...)
			}
		}
		fmt.Fprintf(&cases, "    %s) flags='%s' valued='%s' words='%s' ;;\n",
			command.Name, strings.Join(flags, " "), strings.Join(valued, " "), choices(command))
	}
	return fmt.Sprintf(`# An empty reply leaves bash to complete a path.
_%[1]s() {
  local word=${COMP_WORDS[COMP_CWORD]} before=${COMP_WORDS[COMP_CWORD-1]} flags= valued= words=
  COMPREPLY=()
  if ((COMP_CWORD == 1)); then
    flags='--help --version' words='%[2]s'
  else
    case ${COMP_WORDS[1]} in
%[3]s    esac
  fi
  [[ " $valued " == *" $before "* ]] && return 0
  [[ $word == -* ]] && words=$flags
  COMPREPLY=($(compgen -W "$words" -- "$word"))
  return 0
}
complete -o default -F _%[1]s %[1]s
`, app.Name, strings.Join(commands, " "), &cases)
}

// Zsh returns a script that works both as a file in $fpath and when it is sourced after compinit.
func Zsh(app *cli.App) string {
	escape := strings.NewReplacer(`\`, `\\`, "[", `\[`, "]", `\]`, ":", `\:`).Replace
	var commands, cases strings.Builder
	for _, command := range app.VisibleCommands() {
		fmt.Fprintf(&commands, "    %s\n", option.Shell(command.Name+":"+command.Usage))
		fmt.Fprintf(&cases, "    %s) _arguments -S '--help[show help]' \\\n", command.Name)
		for _, o := range options(command) {
			for _, name := range o.names {
				spec := "*" + name + "[" + escape(o.usage) + "]"
				if o.value != "" {
					spec += ":" + escape(o.value) + ":_files"
				}
				fmt.Fprintf(&cases, "      %s \\\n", option.Shell(spec))
			}
		}
		rest := "*:path:_files"
		if words := choices(command); words != "" {
			rest = ":argument:(" + words + ")"
		}
		fmt.Fprintf(&cases, "      %s ;;\n", option.Shell(rest))
	}
	return fmt.Sprintf(`#compdef %[1]s
_%[1]s() {
  local -a subcommands=(
%[2]s  )
  if ((CURRENT == 2)); then
    _describe command subcommands
    return
  fi
  shift words
  ((CURRENT--))
  case $words[1] in
%[3]s  esac
}
if [[ $funcstack[1] == _%[1]s ]]; then _%[1]s "$@"; else compdef _%[1]s %[1]s; fi
`, app.Name, &commands, &cases)
}

// Fish returns a script that, unlike the library's, completes paths too.
func Fish(app *cli.App) string {
	escape := strings.NewReplacer(`\`, `\\`, "'", `\'`).Replace
	var b strings.Builder
	fmt.Fprintf(&b, "complete -c %[1]s -l help -d 'show help'\ncomplete -c %[1]s -n __fish_use_subcommand -l version -d 'print the version'\n", app.Name)
	for _, command := range app.VisibleCommands() {
		fmt.Fprintf(&b, "complete -c %s -n __fish_use_subcommand -f -a %s -d '%s'\n", app.Name, command.Name, escape(command.Usage))
		within := fmt.Sprintf("complete -c %s -n '__fish_seen_subcommand_from %s'", app.Name, command.Name)
		if words := choices(command); words != "" {
			fmt.Fprintf(&b, "%s -f -a '%s'\n", within, words)
		}
		for _, o := range options(command) {
			b.WriteString(within)
			for _, name := range o.names {
				if long, ok := strings.CutPrefix(name, "--"); ok {
					b.WriteString(" -l " + long)
				} else {
					b.WriteString(" -s " + name[1:])
				}
			}
			if o.value != "" {
				b.WriteString(" -r")
			}
			fmt.Fprintf(&b, " -d '%s'\n", escape(o.usage))
		}
	}
	return b.String()
}
