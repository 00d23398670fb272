"""Which arguments of the built-in predicates name predicates, and so depend on the calling module.

A specification has a character for each argument: a digit is a goal that lacks so many arguments, `^` a
goal under existential variables, `/` a grammar body, `c` a clause or head, `:` anything else that names
predicates, and `?` plain data. Two more stand for a whole predicate that needs its caller's module.
"""

from __future__ import annotations

from fcp_orpar.terms.keys import Key

TRANSPARENT = "transparent"  # one of the program's, declared with module_transparent/1
WITH_CONTEXT = "with_context"  # one of CONTEXTUAL, for which '$with_context'/2 has a clause
CONTEXTUAL = frozenset({("context_module", 1), ("main", 0), ("listing", 0), ("import", 1)})
CONTROL = frozenset({(",", 2), (";", 2), ("|", 2), ("->", 2), ("*->", 2), ("\\+", 1)})

_TABLE = r"""
    , 00  ; 00  | 00  -> 00  *-> 00  & 00  \+ 0  not 0  once 0  ignore 0  time 0  assertion 0  ^ ?0
    call 0  call 1?  call 2??  call 3???  call 4????  call 5?????  call 6??????  call 7???????  apply :?
    catch 0?0  catch_with_backtrace 0?0  forall 00  foreach 00  findall ?0?  findall ?0??  findnsols ??0?
    findnsols ??0??  bagof ?^?  setof ?^?  aggregate ?^?  aggregate ??^?  aggregate_all ?0?
    aggregate_all ??0?  call_cleanup 00  call_cleanup 0?0
    setup_call_cleanup 000  setup_call_catcher_cleanup 00?0
    call_with_time_limit ?0  call_with_depth_limit 0??  call_with_inference_limit 0??
    call_residue_vars 0?  with_output_to ?0  with_mutex ?0  notrace 0  freeze ?0  when ?0  at_halt 0
    spy :  nospy :
    limit ?0  offset ?0  order_by ?0  distinct 0  distinct ?0  reduced 0  reduced ?0?  call_nth 0?
    group_by ??0?  concurrent_forall 00  concurrent_maplist 1?  concurrent_maplist 2??
    concurrent_maplist 3???  maplist 1?  maplist 2??  maplist 3???  maplist 4????  maplist 5?????
    maplist 6??????  foldl 3???  foldl 4????  foldl 5?????  foldl 6??????  scanl 3???  scanl 4????
    scanl 5?????  scanl 6??????  include 1??  exclude 1??  partition 1???  partition 2????
    convlist 2??  predsort 3??  max_member 2??  min_member 2??  map_list_to_pairs 2??  map_assoc 1?
    map_assoc 2??  mapargs 2??  mapsubterms 2??  mapsubterms_var 2??  foldsubterms 3???
    foldsubterms 4????  rb_apply ??2?  rb_fold 3???  rb_map ?1  rb_map ?2?  rb_partial_map ??2?
    phrase /?  phrase /??  call_dcg /??  phrase_from_file /?  phrase_from_file /??  phrase_from_stream /?
    sequence 3???  sequence 3/???  sequence /3//???  optional //??  foreach 0/??  foreach 0//??
    assert c  asserta c  assertz c  assert c?  asserta c?  assertz c?  retract c  retractall c  clause c?
    clause c??  nth_clause c??  predicate_property c?  current_predicate :  current_predicate ?c  dynamic :
    discontiguous :  multifile :  sequential :  abolish :  listing :  listing :?  initialization 0
    initialization 0?  use_module :  use_module :?  ensure_loaded :  consult :  load_files :?
    checklist 1?  sublist 1??  concurrent ?:?  with_output_to_chars 0?  with_output_to_codes 0?
    on_exception ?00  $ 0  not_exists 0  source_file c?  dynamic :?
    concurrent_forall 00?  concurrent_and 00  concurrent_and 00?  first_solution ?:?
    call 8????????  strip_module :??  thread_local :  meta_predicate :  module_transparent :  abolish :?
    load_files :  reexport :  reexport :?  autoload :  autoload :?  export :  meta_options 1:?
    argv_options :??  [|] :?  in_temporary_module ?::  @ :?  set_module :
    call_time 0?  call_time 0??  re_foldl 3?????  lazy_list 2?  lazy_list 3??  lazy_findall ?0?
    lazy_findall ??0?  dicts_to_same_keys ?3?  dicts_to_compounds ??3?  with_output_to_codes 0??
    with_output_to_codes 0???  with_output_to_chars 0??  with_output_to_chars 0???  sig_atomic 0
    table :  untable :  tnot :  tabled_call 0  call_delays 0?  abolish_table_subgoals :  current_table :?
    argv_options :???  argv_usage :  arithmetic_function :  arithmetic_expression_value :?  record :
    current_record ?:  current_record_predicate ?:
    setting :???  setting :?  set_setting :?  restore_setting :  set_setting_default :?  current_setting :
    setting_property :?  listen ?:  listen ??:  unlisten ??:  intercept 0?:  intercept 0?:?
    intercept_all ?0??  html :??  format_predicate ?:  push_operators :  push_operators :?  push_op ??:
    >> ?:  >> ?:?  >> ?:??  >> ?:???  >> ?:????  >> ?:?????  >> ?:??????  >> ?:???????
    / ?0  / ?1?  / ?2??  / ?3???  \ ^?  \ ^??  \ ^???  \ ^????
"""
_WORDS = _TABLE.split()
META: dict[Key, str] = {(name, len(spec)): spec for name, spec in zip(_WORDS[::2], _WORDS[1::2], strict=True)}
