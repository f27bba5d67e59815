% Prints what Octave loads from a file, as test_readers.py expects it.
file = argv(){1};

function describe_value(path, value)
  kind = class(value);
  numbers = [];
  if issparse(value)
    kind = ["sparse_" kind];
    value = full(value);
  end
  if isstruct(value)
    for index = 1:numel(value)
      for field = fieldnames(value)'
        describe_value(sprintf("%s(%d).%s", path, index, field{1}), value(index).(field{1}));
      end
    end
  elseif iscell(value)
    for index = 1:numel(value)
      describe_value(sprintf("%s{%d}", path, index), value{index});
    end
  elseif ischar(value) && isrow(value)
    % Octave holds text as UTF-8.
    numbers = value = typecast(unicode2native(value, "UTF-16LE"), "uint16");
  elseif iscomplex(value)
    numbers = [real(value(:)); imag(value(:))];
  else
    numbers = value;
  end
  printf("%s %s %s ", path, kind, sprintf("%dx", size(value))(1:end-1));
  if isa(numbers, "uint64")
    printf("%u ", numbers);
  elseif isfloat(numbers)
    printf("%.17g ", numbers);
  else
    printf("%d ", numbers);
  end
  printf("\n");
end

for [value, name] = load(file)
  describe_value(name, value);
end
