# shellcheck shell=bash disable=SC2154
# A part of every run script: prints the variables named in portal_names, and hides what looks like a password.
portal_url='(://[^/:@[:space:]]*:)([0-9]*[^0-9/[:space:]][^[:space:]]*|[0-9]+)(@.*)$'
portal_token='(https?://)([[:alnum:]_-]+)(@.*)$'
portal_oracle='(jdbc:oracle:[[:alnum:]]+:[^/@[:space:]]+/)([^@[:space:]]+)(@.*)$'
portal_parameter='([?&;] ?[[:alnum:]_.-]*([Pp]assword|PASSWORD|[Pp]wd|PWD|[Tt]oken|[Ss]ecret|[Kk]ey)=)[^&;[:space:]]+(.*)$'
for portal_name in "${portal_names[@]}"; do
  # Most are Portal's own, and need no look.
  if [[ $portal_name == GENIE_* ]]; then
    printf '%s=%s\n' "$portal_name" "${!portal_name-}"
    continue
  fi

  portal_rest=${!portal_name-}
  case ${portal_name^^} in
    *PASSW* | *PASSPHRASE* | PASS | *_PASS | *_PWD | *TOKEN* | *SECRET* | *KEY* | *CREDENTIAL*) portal_rest='***' ;;
  esac

  if [[ $portal_rest == *://* || $portal_rest == *jdbc:* || $portal_rest == *\;*=* ]]; then
    # With a part of a secret replaced, the filter would not know the rest.
    for portal_secret in "${portal_secrets[@]:-}"; do
      [[ -z $portal_secret || $portal_rest != *"${!portal_secret-}"* ]] || portal_rest='***'
    done

    for portal_pattern in "$portal_url" "$portal_token" "$portal_oracle" "$portal_parameter"; do
      portal_shown=
      while [[ $portal_rest =~ $portal_pattern ]]; do
        portal_shown+="${portal_rest:0:${#portal_rest}-${#BASH_REMATCH[0]}}${BASH_REMATCH[1]}***"
        portal_rest=${BASH_REMATCH[3]}
      done
      portal_rest=$portal_shown$portal_rest
    done
  fi

  printf '%s=%s\n' "$portal_name" "$portal_rest"
done
