//go:build unix

package yosys

import (
	"fmt"
	"io"
	"os/exec"
	"syscall"
)

// group is a process group. Its leader is a shell that waits on a pipe from Headway and
// then kills the group, so not even SIGKILL leaves a member behind. Linux's Pdeathsig
// would miss what a wrapper script starts.
type group struct {
	leader *exec.Cmd
	pipe   io.Closer
	first  int // the program's process
}

func startGroup(command *exec.Cmd) (g *group, err error) {
	g = &group{leader: exec.Command("/bin/sh", "-c", "read line; kill -s KILL 0")}
	g.leader.SysProcAttr = &syscall.SysProcAttr{Setpgid: true}
	if g.pipe, err = g.leader.StdinPipe(); err == nil {
		err = g.leader.Start()
	}
	if err != nil {
		return nil, fmt.Errorf("cannot start the shell that watches it: %w", err)
	}
	command.SysProcAttr = &syscall.SysProcAttr{Setpgid: true, Pgid: g.leader.Process.Pid}
	if err := command.Start(); err != nil {
		g.close()
		return nil, err
	}
	g.first = command.Process.Pid
	return g, nil
}

// kill is safe until close: the group's number is the leader's, who is not yet waited for.
func (g *group) kill() { _ = syscall.Kill(-g.leader.Process.Pid, syscall.SIGKILL) } // all may have ended

func (g *group) close() {
	g.kill()
	g.pipe.Close()
	_ = g.leader.Wait() // it was killed
}
