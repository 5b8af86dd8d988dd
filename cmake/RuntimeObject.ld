/* Joins the sections of single functions and variables, so that each later link has few to place. */
SECTIONS {
  .text 0 : { *(.text .text.*) }
  .rodata 0 : { INPUT_SECTION_FLAGS(!SHF_MERGE) *(.rodata .rodata.*) }
  .gcc_except_table 0 : { *(.gcc_except_table .gcc_except_table.*) }
  /* Padding between two inputs would read as the end of the table. */
  .eh_frame 0 : SUBALIGN(4) { *(.eh_frame) }
  .data.rel.ro 0 : { *(.data.rel.ro .data.rel.ro.*) }
  .data 0 : { *(.data .data.*) }
  .bss 0 : { *(.bss .bss.*) }
}
