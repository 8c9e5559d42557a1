"""What the parts of this reader say when they give up."""

EXPORT = "export the stress as text (PRNSOL,S or Mechanical's Export Text File)"
