"""The lemmas that negate a clause, in the languages of Debian's pairs. The lists are model-written.

Each language has the codes that modes' names use for it. `_` stands for a space. A form that
analysers often lack is listed beside its lemma, since an unknown word is its own lemma.
"""

NEGATING_WORDS = {
    "afr af": "nie nooit nimmer geen g'n niemand niks nêrens nóg sonder",
    "arg an": "no nunca ni dengún denguno garra cosa brenca tampoco sin sinse",
    "ast": "nun non nunca enxamás nin naide nada ningún nengún dengún tampoco ensin",
    "bel be": "не ня ні ніколі ніхто нішто нічога ніякі ніводзін нідзе няма нельга без",
    "bre br": "ne na ket biken biskoazh morse netra ebet nikun hep",
    "bul bg": "не нито никога никой нищо никакъв никъде няма нямам без",
    "cat ca": "no mai mai_més ni ningú res cap gens enlloc tampoc sense",
    "dan da": "ikke ej aldrig ingen intet ingenting ingensteds hverken uden",
    "eng en": "not no non never nor neither none nobody no_one no-one nothing nowhere without"
    " cannot don't",
    "epo eo": "ne neniam nek neniu nenio nenia nenie neniel neniom nenies nenial neniulo sen",
    "eus eu": "ez ezin ezta gabe",
    "fra fr": "ne pas non jamais ni personne rien aucun nul nulle_part sans",
    "frp": "pas nan jamés ni nion ren sen",
    "glg gl": "non nunca xamais nin ninguén nada ningún ningures tampouco sen",
    "hbs sh": "ne ni niti nikad nikada nitko niko ništa nijedan nikakav nigdje nigde bez nemati"
    " nema nemam nemaš nemamo nemate nemaju nisam nisi nije nismo niste nisu neću neće nemoj",
    "hin hi": "नहीं नही न मत बिना बग़ैर बगैर",
    "ind id": "tidak tak bukan belum jangan tiada tanpa",
    "isl is": "ekki ei aldrei enginn ekkert hvergi hvorki né án",
    "ita it": "non no mai né nessuno niente nulla neanche nemmeno neppure senza",
    "mkd mk": "не ни ниту никогаш никој ништо ниеден никаков никаде нема без",
    "nld nl": "niet nooit nimmer geen niemand niets niks nergens noch zonder",
    "nno nn": "ikkje aldri ingen inkje ingenting korkje verken utan",
    "nob nb": "ikke aldri ingen intet ingenting verken hverken uten",
    "oci oc": "pas non jamai ni degun res ren arren cap enlòc tanpauc sens sense",
    "pol pl": "nie nigdy ani nikt nic żaden nigdzie bez",
    "por pt": "não nunca jamais nem ninguém nada nenhum tampouco sem",
    "ron ro": "nu niciodată nici nimeni nimic niciun nicăieri fără",
    "rus ru": "не ни нет нету никогда никто ничто ничего никакой нигде нельзя без",
    "slv sl": "ne ni niti nikoli nihče nič noben nikjer nima brez",
    "spa es": "no nunca jamás ni nadie nada ningún ninguno tampoco sin",
    "srd sc": "non no mai nen nemos nudda perunu mancu chene sena",
    "swe sv": "inte icke ej aldrig ingen inget ingenting ingenstans varken utan",
    "szl": "niy nigdy ani żodyn nic nikaj bez",
    "ukr uk": "не ні ані ніколи ніхто ніщо нічого жодний ніде немає без",
    "urd ur": "نہیں نہ مت بغیر",
    "zlm ms": "tidak tak bukan belum jangan tiada tanpa",
}
