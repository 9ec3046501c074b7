# bash completion for deltaf. Commands and options come from the program's own help.

_deltaf() {
    local program=$1 word=$2 previous=$3 command=${COMP_WORDS[1]} words
    # bash splits --option=value at the sign.
    [[ $previous == = ]] && previous=${COMP_WORDS[COMP_CWORD - 2]}
    [[ $word == = ]] && word=
    program=${program/#\~/$HOME}
    COMPREPLY=()

    if ((COMP_CWORD == 1)) || [[ $command == help ]]; then
        words="--help --version $("$program" --help 2>/dev/null | sed -n 's/^  \([a-z]\+\).*/\1/p')"
    elif [[ $word == -* ]]; then
        words="--help $("$program" help "$command" 2>/dev/null | sed -n 's/^  \(--[a-z-]\+\).*/\1/p')"
    else
        case $previous in
        --unit | --output-unit) words='kT kJ/mol kcal/mol eV reduced J/mol cal/mol meV hartree Ry J zJ' ;;
        --combine) words='auto repeats legs' ;;
        --reverse-sign) words='own forward' ;;
        --decimal-mark) words='point comma' ;;
        --boresch-direction) words='binding unbinding' ;;
        --discard) words='auto' ;;
        --figures) words='all' ;;
        --state) words='queued running succeeded failed cancelled' ;;
        --verdict) words='converged unconverged inconsistent unchecked none' ;;
        --sort) words='created name delta_f error overlap cpu_seconds' ;;
        --order) words='asc desc' ;;
        *) return ;; # to the names of files
        esac
    fi
    mapfile -t COMPREPLY < <(compgen -W "$words" -- "$word")
}

complete -o default -F _deltaf deltaf
